package main

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"

	carv2 "github.com/ipld/go-car/v2"
)

// indexCars takes a deal's path. Like Boost and Curio, it reads each valid segment, zero tail
// included, with go-car's block reader. Unlike them, it leaves the check of each block's hash on.
func indexCars(args []string) any {
	deal := must(os.ReadFile(args[0]))
	segments := []any{}
	for _, entry := range validEntries(deal) {
		segments = append(segments, indexCar(segmentOf(deal, entry)))
	}
	return segments
}

func indexCar(segment []byte) any {
	open := func() *carv2.BlockReader {
		return must(carv2.NewBlockReader(bytes.NewReader(segment), carv2.ZeroLengthSectionAsEOF(true)))
	}
	// The indexers skip from block to block. Curio takes the end of the last as the payload's length.
	skipper, reader := open(), open()
	blocks, roots, end := []string{}, []string{}, uint64(0)
	for {
		block, err := skipper.SkipNext()
		if err == io.EOF {
			break
		}
		check(err)
		must(reader.Next())
		length := uint64(block.Cid.ByteLen()) + block.Size
		end = block.SourceOffset + uint64(len(binary.AppendUvarint(nil, length))) + length
		blocks = append(blocks, block.Cid.String())
	}
	for _, root := range reader.Roots {
		roots = append(roots, root.String())
	}
	return map[string]any{"version": reader.Version, "roots": roots, "blocks": blocks, "end": end}
}
