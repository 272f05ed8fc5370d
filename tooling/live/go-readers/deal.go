package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/filecoin-project/go-data-segment/datasegment"
	commcid "github.com/filecoin-project/go-fil-commcid"
	commp "github.com/filecoin-project/go-fil-commp-hashhash"
	"github.com/filecoin-project/go-state-types/abi"
	"github.com/ipfs/go-cid"
)

// readDeal takes a deal's path. It lists the valid index entries, and hashes the deal and each segment.
func readDeal(args []string) any {
	deal := must(os.ReadFile(args[0]))
	segments := []any{}
	for _, entry := range validEntries(deal) {
		segments = append(segments, map[string]any{
			"indexed": entry.PieceCID().String(),
			"hashed":  pieceCID(segmentOf(deal, entry)),
			"offset":  entry.Offset,
			"size":    entry.Size,
		})
	}
	return map[string]any{"cidV1": pieceCID(deal), "segments": segments}
}

func validEntries(deal []byte) []datasegment.SegmentDesc {
	start := datasegment.DataSegmentIndexStartOffset(abi.UnpaddedPieceSize(len(deal)).Padded())
	return must(must(datasegment.ParseDataSegmentIndex(bytes.NewReader(deal[start:]))).ValidEntries())
}

func segmentOf(deal []byte, entry datasegment.SegmentDesc) []byte {
	return deal[entry.UnpaddedOffest():][:entry.UnpaddedLength()]
}

func pieceCID(payload []byte) string {
	var hasher commp.Calc
	must(io.Copy(&hasher, bytes.NewReader(payload)))
	root, _, err := hasher.Digest()
	check(err)
	return must(commcid.PieceCommitmentV1ToCID(root)).String()
}

// verifyProof takes a proof's path (.cbor or .json), a piece's v1 CID and its padded size.
// It returns the deal that the proof leads to.
func verifyProof(args []string) any {
	saved := must(os.ReadFile(args[0]))
	var proof datasegment.InclusionProof
	if strings.HasSuffix(args[0], ".json") {
		check(json.Unmarshal(saved, &proof))
	} else {
		check(proof.UnmarshalCBOR(bytes.NewReader(saved)))
	}
	deal := must(proof.ComputeExpectedAuxData(datasegment.InclusionVerifierData{
		CommPc: must(cid.Parse(args[1])),
		SizePc: abi.PaddedPieceSize(must(strconv.ParseUint(args[2], 10, 64))),
	}))
	return map[string]any{"cidV1": deal.CommPa.String(), "size": deal.SizePa}
}
