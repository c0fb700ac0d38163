// Hello is the sample program that the demo and the tests release.
package main

import "os"

func main() {
	if _, err := os.Stdout.WriteString("Hello, world\n"); err != nil {
		os.Exit(1)
	}
}
