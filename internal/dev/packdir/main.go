// Packdir packs a folder for the Makefile.
//
//	packdir ARCHIVE DIR [TOP-FOLDER]
package main

import (
	"log"
	"os"
	"strings"

	"github.com/relgen/relgen/internal/dev/pack"
)

func main() {
	if len(os.Args) < 3 || len(os.Args) > 4 {
		log.Fatal("usage: packdir ARCHIVE DIR [TOP-FOLDER]")
	}
	if err := pack.Folder(os.Args[1], os.Args[2], strings.Join(os.Args[3:], "")); err != nil {
		log.Fatal(err)
	}
}
