package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"

	"github.com/bnb-chain/greenfield-bundle-sdk/bundle"
	"github.com/bnb-chain/greenfield-bundle-sdk/types"
)

// readBundle takes a bundle's path. It lists the entries, each with the SHA-256 of the bytes that the SDK reads.
func readBundle(args []string) any {
	opened := must(bundle.NewBundleFromFile(args[0]))
	entries := []any{}
	for _, entry := range opened.GetBundleObjectsMeta() {
		content, _, err := opened.GetObject(entry.Name)
		check(err)
		entries = append(entries, map[string]any{
			"name":          entry.Name,
			"contentType":   entry.ContentType,
			"tags":          entry.Tags,
			"hash":          hex.EncodeToString(entry.Hash),
			"contentSha256": sha256Hex(content),
		})
	}
	return entries
}

// writeBundle takes the path of a new bundle, a content type, and the files to put in it. It returns the size.
func writeBundle(args []string) any {
	made := must(bundle.NewBundle())
	for _, name := range args[2:] {
		content := must(os.ReadFile(name))
		hash := sha256.Sum256(content)
		options := types.AppendObjectOptions{HashAlgo: types.HashAlgo_SHA256, Hash: hash[:], ContentType: args[1]}
		must(made.AppendObject(name, bytes.NewReader(content), &options))
	}
	finished, _, err := made.FinalizeBundle()
	check(err)
	return must(io.Copy(must(os.Create(args[0])), finished))
}
