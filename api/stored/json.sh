#!/usr/bin/env bash
# Stores what each command prints for a simulated pattern: json.sh FILE.txt.gz
# The file's lines are in turn a command and its JSON, or the text of the file that it writes. An image is in Base64.
set -euo pipefail
set -o noclobber
exec 3>"$1"
cd "$(mktemp -d)"

# Runs a command whose last word is the file that it writes.
store_file() {
  echo "$*"
  hyperlat "$@"
  python3 -c 'import json, sys; print(json.dumps(open(sys.argv[1]).read()))' "${!#}"
}

{
  store_file simulate --sigma 0.2 --window box:24,22.5 --seed 1 -o x.csv
  printf '%s\n' x,y,kind,mass 1,1,Na,23 '2,3.5,"Cl, free",35.5' 4,2,Na,23 >table.csv
  store_file convert table.csv --window cell:5,0:1,4 --periodic=a --label kind --weight mass -o marked.csv
  echo image.npy
  python3 -c 'import numpy as np; np.save("image.npy", np.random.RandomState(1).random_sample((48, 40)) > 0.8)'
  echo "\"$(base64 <image.npy | tr -d '\n')\""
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
summary marked.csv --statistic pattern
verdict x.csv
compare x.csv --families poisson,gaussian --nsim 8 --seed 1
cells x.csv
bond-order x.csv
field image.npy
field image.npy --statistic two-point
field image.npy --statistic variance
analyze image.npy
COMMANDS
} | gzip -n >&3
