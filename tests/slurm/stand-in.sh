#!/bin/sh
# Stands in for a Slurm command in `cargo test`: linked as NAME, it runs NAME.sh if there is one.
[ ! -f "$0.sh" ] || exec sh "$0.sh" "$@"
