# Repeats what failed in a stage's log, in at most 40 lines: each failed or skipped test with its last
# words, panics, races and linters' findings. If it knows none of these, it gives the log's end.

function show(line) {
	if (++shown <= 40) print substr(line, 1, 240)
}

{ tail[NR % 15] = $0 }

/^=== (RUN|CONT|NAME) / { test = $3; next }

/^ *--- (FAIL|SKIP): / {
	show($0)
	for (i = count[$3] > 6 ? count[$3] - 5 : 1; i <= count[$3]; i++) show(said[$3, i % 6])
	next
}

/^(panic:|fatal error:|WARNING: DATA RACE)/ { following = 8 }
following-- > 0 || /^FAIL[:\t]|^ERROR:|\.\.\. skipped|^[^ :]+:[0-9]+:|^In .* line [0-9]+:/ { show($0); next }

# A message's first line and the two after it: the rest is often a whole log.
/^    [^ ]+\.go:[0-9]+: / { left = 3 }
/^    / && !/--- PASS/ && left-- > 0 { said[test, ++count[test] % 6] = $0 }

END {
	if (shown > 40) print "(the log has more)"
	if (!shown) for (i = NR > 15 ? NR - 14 : 1; i <= NR; i++) show(tail[i % 15])
}
