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
