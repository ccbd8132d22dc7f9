#!/usr/bin/env bash
# Measures the release binary at scale: threads, the one-pass LRU curve, loading, and peak memory.
# Needs GNU time and about 1.5 GB of temporary space.
set -euo pipefail

binary=$(cd "$(dirname "$0")/.." && pwd)/target/release/flashsweep
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Prints the fastest of three runs.
measure() {
    local label=$1
    shift
    rm -f times
    for _ in 1 2 3; do
        /usr/bin/time --append --output=times --format='%e %M' "$binary" "$@" >/dev/null 2>errors ||
            { cat errors >&2; exit 1; }
    done
    sort -n times | awk -v label="$label" 'NR == 1 { printf "| %s | %.2f | %d |\n", label, $1, $2 / 1024 }'
}

large=zipf:exponent=0.9:pages=1M:shuffle=true
echo "| Run | Seconds | Peak MiB |"
echo "|---|---:|---:|"
measure "\`reproduce\`, 1 thread" reproduce --threads 1
measure "\`reproduce\`, 2 threads" reproduce --threads 2

"$binary" gen zipf --requests 10M -o 10M.txt 2>/dev/null
"$binary" gen zipf --requests 100M -o 100M.txt 2>/dev/null
measure "\`stats\` of 10 M requests, \`op-page\` text" stats 10M.txt
measure "\`stats\` of 100 M requests, \`op-page\` text" stats 100M.txt
rm ./*.txt

"$binary" gen "$large" --requests 100M -o large.fsw 2>/dev/null
measure "100 M requests over 1 M pages: lru at 1 size" sweep large.fsw --policies lru --sizes 100000 --threads 1
measure "The same: lru at 1,000 sizes" sweep large.fsw --policies lru --sizes 500..500000+500 --threads 1
measure "The same: 8 online policies, 2 threads" sweep large.fsw --sizes 100000 --threads 2 \
    --policies lru,arc,lirs,s3-fifo,cf-lru,ad-lru,lirs-wsr,ccf-lru
measure "20 traces of 10 M requests, 2 threads" sweep zipf:requests=10M --seeds 20 --policies lru --sizes 4096 --threads 2
