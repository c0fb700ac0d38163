package finding

// originated is an error of one format. It reads as the error itself.
type originated struct {
	error
	format string
}

func (o originated) Unwrap() []error { return []error{o.error} }

// By records the format that an error comes from. It returns nil for nil.
func By(format string, err error) error {
	if err == nil {
		return nil
	}

	return originated{error: err, format: format}
}

// ByFormat sorts an error's findings, and further ones, by the format that
// they come from. The others stand under "".
func ByFormat(err error, further []Finding) map[string][]Finding {
	all := map[string][]Finding{}
	sortError(all, err)

	for _, f := range further {
		for _, format := range f.formats {
			own := f
			own.formats = nil
			own.compose()
			all[format] = append(all[format], own)
		}

		if len(f.formats) == 0 {
			all[""] = append(all[""], f)
		}
	}

	return all
}

func sortError(all map[string][]Finding, err error) {
	switch err := err.(type) { //nolint:errorlint // only a join at the top is several findings
	case originated:
		all[err.format] = append(all[err.format], Of(err)...)
	case interface{ Unwrap() []error }:
		for _, each := range err.Unwrap() {
			sortError(all, each)
		}
	default:
		all[""] = append(all[""], Of(err)...)
	}
}
