#!/bin/sh
# Stands in for the C++ compiler while cargo builds the CKB node. RocksDB's 300 source files take half an
# hour one by one, because each parses the same headers. RocksDB also supports being compiled as a single
# unit, which takes a few minutes. So its first file becomes that unit, and the others become empty.
set -eu
unit=
for argument; do
  shift
  case $argument in
    */range_tree/*) set -- "$@" "$argument" ;; # third-party code that RocksDB keeps out of the unit
    rocksdb/cache/cache.cc) unit=yes && set -- "$@" -x c++ - ;;
    rocksdb/*.cc) set -- "$@" -x c++ /dev/null ;;
    *) set -- "$@" "$argument" ;;
  esac
done
[ -n "$unit" ] || exec g++ "$@"
sed -E '/range_tree|build_version/d; s/.+/#include "rocksdb\/&"/' rocksdb_lib_sources.txt | g++ -w "$@"
