// SPDX-License-Identifier: MIT
pragma solidity ^0.8.17;

/// @title Verifies FRC-0058 proofs of data segment inclusion
/// @notice Every size and offset is padded. The structs have the ABI that `deal prove --format abi` writes.
library DataSegment {
    /// @dev `path` lists the siblings from the bottom up. If bit k of `index` is set, sibling k is on the left.
    struct MerkleProof {
        uint64 index;
        bytes32[] path;
    }

    /// @dev Two paths to the deal's root: from the piece, and from its entry in the deal's index.
    struct InclusionProof {
        MerkleProof subtree;
        MerkleProof index;
    }

    /// @dev A piece or a deal. `cid` is the 39 bytes of its v1 PieceCID.
    struct Piece {
        bytes cid;
        uint64 size;
    }

    /// @notice The piece's CID is not a v1 PieceCID, or its size is not a power of two of at least 128.
    error InvalidPiece();
    /// @notice The proof was altered, or is for another piece.
    error InvalidProof();
    /// @notice The proof is consistent, but leads to another deal.
    error DealMismatch();

    bytes7 private constant CID_PREFIX = 0x0181e203922020;
    uint256 private constant CID_LENGTH = 39;
    uint256 private constant MIN_PIECE_SIZE = 128;
    uint256 private constant ENTRY_SIZE = 64;
    uint256 private constant MIN_INDEX_SIZE = 4 * ENTRY_SIZE;
    /// @dev A longer path would imply a deal whose size does not fit in 64 bits.
    uint256 private constant MAX_PATH_LENGTH = 57;
    /// @dev A node has 254 bits, so these two bits of its last byte are zero.
    uint256 private constant SPARE_BITS = 0xc0;

    /// @notice Reverts unless `piece` lies in `deal` and is named by its index.
    /// Take the piece and the deal from sources that you trust, and neither from the proof's sender.
    function verifyInclusion(InclusionProof calldata proof, Piece memory piece, Piece memory deal) internal view {
        Piece memory claimed = claimedDeal(proof, piece);
        if (claimed.size != deal.size || keccak256(claimed.cid) != keccak256(deal.cid)) revert DealMismatch();
    }

    /// @notice Reverts unless the proof is consistent, and returns the deal that it leads to.
    /// This is not verification: anyone can make a consistent proof for a deal that nobody stores.
    function claimedDeal(InclusionProof calldata proof, Piece memory piece) internal view returns (Piece memory) {
        uint256 pieceRoot = rootOf(piece);
        uint64 dealSize = checkLayout(proof, piece.size);
        uint256 dealRoot = fold(pieceRoot, proof.subtree);
        uint256 entry = entryNode(pieceRoot, proof.subtree.index * piece.size, piece.size);
        if (fold(entry, proof.index) != dealRoot) revert InvalidProof();
        return Piece(abi.encodePacked(CID_PREFIX, dealRoot), dealSize);
    }

    function rootOf(Piece memory piece) private pure returns (uint256 root) {
        bytes memory cid = piece.cid;
        if (cid.length != CID_LENGTH || bytes7(cid) != CID_PREFIX) revert InvalidPiece();
        // The first word in memory is the length, so this is the last 32 bytes.
        assembly ("memory-safe") {
            root := mload(add(cid, CID_LENGTH))
        }
        uint64 size = piece.size;
        if (root & SPARE_BITS != 0 || size < MIN_PIECE_SIZE || size & (size - 1) != 0) revert InvalidPiece();
    }

    /// @dev Returns the deal's size, if both paths imply the same one, the piece ends before the index,
    /// and the entry lies in the index. The last two also keep each position within its path's reach.
    function checkLayout(InclusionProof calldata proof, uint256 pieceSize) private pure returns (uint64) {
        uint256 subtreeLength = proof.subtree.path.length;
        uint256 indexLength = proof.index.path.length;
        if (subtreeLength > MAX_PATH_LENGTH || indexLength > MAX_PATH_LENGTH) revert InvalidProof();
        uint256 dealSize = ENTRY_SIZE << indexLength;
        if (pieceSize << subtreeLength != dealSize) revert InvalidProof();

        // The index has one entry for each 128 KiB of the deal.
        uint256 indexSize = dealSize / 2048;
        if (indexSize < MIN_INDEX_SIZE) indexSize = MIN_INDEX_SIZE;
        uint256 pieceEnd = (uint256(proof.subtree.index) + 1) * pieceSize;
        if (pieceEnd + indexSize > dealSize) revert InvalidProof();
        uint256 entryOffset = proof.index.index * ENTRY_SIZE;
        if (entryOffset < dealSize - indexSize || entryOffset >= dealSize) revert InvalidProof();
        return uint64(dealSize);
    }

    /// @dev An entry is two leaves: the root, and then the offset, the size and a 126-bit checksum.
    function entryNode(uint256 root, uint64 offset, uint64 size) private view returns (uint256) {
        uint256 place = (littleEndian(offset) << 192) | (littleEndian(size) << 128);
        uint256 checksum = (parent(root, place) >> 128) & ~SPARE_BITS;
        return parent(root, place | checksum);
    }

    function fold(uint256 node, MerkleProof calldata proof) private view returns (uint256) {
        bytes32[] calldata path = proof.path;
        uint256 index = proof.index;
        for (uint256 level = 0; level < path.length; ++level) {
            uint256 sibling = uint256(path[level]);
            if (sibling & SPARE_BITS != 0) revert InvalidProof();
            node = (index >> level) & 1 == 0 ? parent(node, sibling) : parent(sibling, node);
        }
        return node;
    }

    /// @dev Calls the SHA-256 precompile on the scratch space, because `sha256()` allocates memory each time.
    function parent(uint256 left, uint256 right) private view returns (uint256 node) {
        assembly ("memory-safe") {
            mstore(0, left)
            mstore(32, right)
            if iszero(staticcall(gas(), 2, 0, 64, 0, 32)) { revert(0, 0) }
            node := and(mload(0), not(SPARE_BITS))
        }
    }

    /// @dev Reverses the eight bytes: first within pairs, then the pairs within halves, then the halves.
    function littleEndian(uint64 value) private pure returns (uint256) {
        value = ((value & 0x00ff00ff00ff00ff) << 8) | ((value >> 8) & 0x00ff00ff00ff00ff);
        value = ((value & 0x0000ffff0000ffff) << 16) | ((value >> 16) & 0x0000ffff0000ffff);
        return (value << 32) | (value >> 32);
    }
}
