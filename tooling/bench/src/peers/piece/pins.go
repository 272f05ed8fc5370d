//go:build ignore_at_build

// Keeps hashtree in go.mod and go.sum. The baseline links the static library that this module ships.
package pins

import _ "github.com/pk910/hashtree-bindings"
