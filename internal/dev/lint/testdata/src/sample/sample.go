package sample

type file struct{ Name, Class string }

func sample(a, b, c bool, f file) []bool {
	return []bool{
		a || b && c, // want "a name or brackets"
		a || (b && c),
		f.Class == "archive", // want "use the constant"
		f.Class == "",
		f.Name == "archive",
		f == file{"a", "b"}, // want "name the fields"
		f == file{Name: "a"},
	}
}

func cases(n int, value any, done chan bool) int {
	switch n {
	case 0: // want "this case is empty"
	case 1: // want "this case is empty"
		// A comment is no statement.
	case 2:
		return n
	default: // want "this case is empty"
	}

	switch value.(type) {
	case string: // want "this case is empty"
	}

	select {
	case <-done:
	default:
	}

	return 0
}
