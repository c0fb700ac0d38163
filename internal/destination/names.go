package destination

import "reflect"

// Names lists the destinations, which are the keys of a [Section].
func Names() (names []string) {
	for field := range reflect.TypeFor[Section]().Fields() {
		names = append(names, field.Tag.Get("key"))
	}

	return names
}
