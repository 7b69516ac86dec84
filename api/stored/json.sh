#!/usr/bin/env bash
# Stores what each command prints for a simulated pattern: json.sh FILE.txt.gz
# The file's lines are in turn a command and its JSON; the first command writes the points.
set -euo pipefail
set -o noclobber
exec 3>"$1"
cd "$(mktemp -d)"

{
  points="simulate --sigma 0.2 --window box:24,22.5 --seed 1 -o x.csv"
  echo "$points"
  hyperlat $points
  python3 -c 'import json; print(json.dumps(open("x.csv").read()))'
  while read -r line; do
    echo "$line --json"
    hyperlat $line --json
  done <<'COMMANDS'
summary x.csv --statistic pattern
summary x.csv
summary x.csv --statistic fry --max-vectors 50
summary x.csv --statistic angles
summary x.csv --statistic boxes
summary x.csv --statistic axes
summary x.csv --statistic tau
spectrum x.csv
spectrum x.csv --vectors --kmax 2
theory --sigma 0.2 --dim 2 --quantity S
theory --sigma 0.2 --dim 2 --quantity peaks
wave --window box:4,3 --seed 1
fit x.csv --family gaussian --seed 1
fit x.csv --family gaussian --intervals --nsim 39 --seed 1
envelope x.csv --model gaussian_lattice:sigma=0.2,intensity=1 --seed 1
test x.csv
exponent x.csv
power --sigma 0.2 --window box:24,22.5 --nsim 10 --seed 1
analyze x.csv --nsim 39 --seed 1
COMMANDS
} | gzip -n >&3
