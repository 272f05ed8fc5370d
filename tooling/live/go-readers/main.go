// Command go-readers opens Stowage's files with the Go libraries that the networks use, and prints
// what they found as JSON. The live tests compare that with what Stowage wrote.
package main

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
)

var commands = map[string]func(args []string) any{
	"read-deal":    readDeal,
	"verify-proof": verifyProof,
	"index-cars":   indexCars,
	"read-bundle":  readBundle,
	"write-bundle": writeBundle,
}

func main() {
	check(json.NewEncoder(os.Stdout).Encode(commands[os.Args[1]](os.Args[2:])))
}

// check ends the program with the library's own message.
func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func sha256Hex(content io.Reader) string {
	hash := sha256.New()
	must(io.Copy(hash, content))
	return hex.EncodeToString(hash.Sum(nil))
}
