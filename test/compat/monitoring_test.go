//go:build compat

package compat

import (
	"io"
	"net"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"slotgate/internal/lab/channel"
	"slotgate/internal/testrig/testkit"
)

// usedDaemon has served radios on the default traffic, with everything estimated, and has them still.
func (b build) usedDaemon(t *testing.T, config string) *testkit.Daemon {
	d := testkit.NewDaemon(t, config)
	if b == release {
		d.Start(b.takeOver)
	} else {
		d.Start(testkit.Seeded(t, 1))
	}
	newChannel(t, d).Play(100_000)
	return d
}

func newChannel(t *testing.T, d *testkit.Daemon) *testkit.Lockstep {
	ch := testkit.NewLockstep(t, d.RuntimeDir, channel.Config{Users: 5, Traffic: channel.Traffic{TPac: 50, TInt: 100}, Seed: 1})
	ch.Radio.CommonSlots, ch.Radio.Sources = true, true
	return ch
}

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

func TestStatusFieldsAndMetricsAreKept(t *testing.T) {
	requireKept(t, 150, func(t *testing.T, b build) names {
		found, address := names{}, freeAddress(t)
		d := b.usedDaemon(t, "metrics.listen = '"+address+"'")
		found.addJSON(t, "status", b.run(t, "status", "--json", "--runtime-dir", d.RuntimeDir), kind)
		found.addMetrics(t, address)
		return found
	})
}

// addMetrics adds each metric's type, and each series with its labels.
func (n names) addMetrics(t *testing.T, address string) {
	response, err := http.Get("http://" + address + "/metrics")
	check(t, err)
	defer func() { _ = response.Body.Close() }()
	page, err := io.ReadAll(response.Body)
	check(t, err)
	page = regexp.MustCompile(`version="[^"]*"`).ReplaceAll(page, []byte("version"))
	for _, series := range regexp.MustCompile(`(?m)^# TYPE slotgate_.*|^slotgate_\S+`).FindAll(page, -1) {
		n[string(series)] = true
	}
}

// The release's manual lists every entry. Many are hard to provoke, so this looks for them in the source.
func TestJournalEntriesAndFieldsAreKept(t *testing.T) {
	promised := regexp.MustCompile("`([0-9a-f]{32}|[A-Z][A-Z_]*)`").FindAllStringSubmatch(release.read(t, "docs/journal.md"), -1)
	requireKept(t, 45, func(t *testing.T, b build) names {
		found, source := names{}, b.source(t, "daemon", "systemd", "nlbridge", "events")
		for _, match := range promised {
			if strings.Contains(source, `"`+strings.ToLower(match[1])+`"`) {
				found[match[1]] = true
			}
		}
		return found
	})
}

func TestLoggedEntriesKeepTheirFields(t *testing.T) {
	entry := regexp.MustCompile(`ready for radios|attached|policy recomputed|summary|message refused|configuration reloaded|detached`)
	requireKept(t, 40, func(t *testing.T, b build) names {
		const config = declared + "log.summary = '1s'\n"
		d := b.startDaemon(t, config)
		ch := newChannel(t, d)
		testkit.Eventually(t, "a summary is logged", func() bool {
			ch.Play(100)
			return strings.Contains(d.Stderr.String(), "summary")
		})
		b.start(t, "emulate", "--name", "step", "--runtime-dir", d.RuntimeDir).Wait() // its names are taken
		d.WriteConfig(config + "theta = 0.2\n")
		b.run(t, "reload", "--runtime-dir", d.RuntimeDir)
		testkit.Eventually(t, "the new policy is logged", func() bool {
			ch.Play(100)
			return strings.Contains(d.Stderr.String(), "cause=settings")
		})
		d.Stop()

		found := names{}
		for line := range strings.Lines(d.Stderr.String()) {
			for _, field := range regexp.MustCompile(` \w+=`).FindAllString(line, -1) {
				// The estimate may not be known by the first summary.
				if what := entry.FindString(line); what != "" && field != " live_p_c=" {
					found[what+field] = true
				}
			}
		}
		return found
	})
}
