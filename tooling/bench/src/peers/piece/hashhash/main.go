// Prints the piece root of a file, as go-fil-commp-hashhash computes it.
package main

import (
	"fmt"
	"io"
	"log"
	"os"

	commp "github.com/filecoin-project/go-fil-commp-hashhash"
)

func main() {
	file, err := os.Open(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	hasher := new(commp.Calc)
	// The wrapper hides the file's own WriteTo method, which would copy in small chunks.
	if _, err := io.CopyBuffer(hasher, struct{ io.Reader }{file}, make([]byte, 127<<13)); err != nil {
		log.Fatal(err)
	}
	root, _, err := hasher.Digest()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", root)
}
