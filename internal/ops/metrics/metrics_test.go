package metrics

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"
	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
	"go.uber.org/goleak"

	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/expect"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// sample has no two figures alike, so that a mix-up shows.
func sample() status.Snapshot {
	return status.Snapshot{
		Version: "1.2.3", Started: time.Unix(1000, 0), Refused: map[string]uint64{"denied": 2}, LogDropped: 3,
		Reloads: status.Reloads{Count: 4, LastError: "eta = 2"},
		Radios: []status.Radio{{
			Forecast: status.Forecast{InUse: true, Periods: []time.Duration{102400 * time.Microsecond}},
			Verdict:  status.Deaf, ReportAge: 1500 * time.Millisecond,
			Evidence: status.Evidence{Pc: 0.017, PcError: 0.002, Bursts: 21, QuietSlots: 250, Collisions: 22, FailedClosed: true},
			Name:     "a", Transport: "user", Slot: time.Millisecond, Lookahead: 100,
			Policy:    &status.Policy{Q: 0.09, R: 0.16, Theta: 0.1, Eta: 0.02, Binding: true, Open: 0.75},
			Predicted: status.Metrics{Ps: 0.77, TCol: 0.9, Pc: 0.019, Cs: 0.38},
			NHat:      status.Estimate{Value: 10, Estimated: true}, TPac: status.Estimate{Value: 50},
			TInt: status.Estimate{Value: 104, Estimated: true}, LivePc: 0.018, Recomputations: 5,
			Slots: status.Slots{Idle: 11, Busy: 12, Success: 13, Failure: 14, Unknown: 15, Missing: 16, Late: 17},
		}},
	}
}

func listen(t *testing.T, s status.Snapshot) *Server {
	t.Helper()
	server, err := Listen("127.0.0.1:0", func() status.Snapshot { return s })
	expect.NoError(t, err)
	t.Cleanup(func() { _ = server.Close() })
	return server
}

func request(t *testing.T, server *Server, method, path string) (code int, body string) {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, "http://"+server.Addr()+path, nil)
	expect.NoError(t, err)
	response, err := http.DefaultClient.Do(r)
	expect.NoError(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	expect.NoError(t, err)
	return response.StatusCode, string(text)
}

func scrape(t *testing.T, s status.Snapshot) string {
	t.Helper()
	code, body := request(t, listen(t, s), http.MethodGet, "/metrics")
	expect.Same(t, http.StatusOK, code)
	return body
}

func series(page string) string {
	return strings.Join(regexp.MustCompile(`(?m)^slotgate_.*\n`).FindAllString(page, -1), "")
}

func TestEveryFigureReachesItsMetric(t *testing.T) {
	expect.Same(t, `slotgate_build_info{version="1.2.3"} 1
slotgate_config_last_reload_successful 0
slotgate_config_reloads_total 4
slotgate_estimated{radio="a",setting="t_int"} 1
slotgate_estimated{radio="a",setting="t_pac"} 0
slotgate_estimated{radio="a",setting="users"} 1
slotgate_evidence_collision_ratio{radio="a",source="outcomes"} 0.017
slotgate_evidence_collision_ratio_error{radio="a"} 0.002
slotgate_failed_closed{radio="a"} 1
slotgate_forecast_in_use{radio="a"} 1
slotgate_forecast_period_seconds{radio="a",rank="1"} 0.1024
slotgate_late_slots_total{radio="a"} 17
slotgate_log_dropped_entries_total 3
slotgate_lookahead_slots{radio="a"} 100
slotgate_policy_binding{radio="a"} 1
slotgate_policy_eta{radio="a"} 0.02
slotgate_policy_open_ratio{radio="a"} 0.75
slotgate_policy_q{radio="a"} 0.09
slotgate_policy_r{radio="a"} 0.16
slotgate_policy_recomputations_total{radio="a"} 5
slotgate_policy_theta{radio="a"} 0.1
slotgate_policy_tightened{radio="a"} 0
slotgate_predicted_burst_collisions{radio="a"} 0.9
slotgate_predicted_primary_collision_ratio{radio="a"} 0.019
slotgate_predicted_success_ratio{radio="a"} 0.77
slotgate_predicted_throughput_ratio{radio="a"} 0.38
slotgate_primary_burst_packets{radio="a"} 50
slotgate_primary_bursts_total{radio="a"} 21
slotgate_primary_collision_ratio{radio="a"} 0.018
slotgate_primary_collisions_total{radio="a"} 22
slotgate_primary_interval_slots{radio="a"} 104
slotgate_primary_quiet_seconds{radio="a"} 0.25
slotgate_radio_info{radio="a",transport="user"} 1
slotgate_radios 1
slotgate_refused_messages_total{reason="denied"} 2
slotgate_report_age_seconds{radio="a"} 1.5
slotgate_slot_duration_seconds{radio="a"} 0.001
slotgate_slots_total{outcome="busy",radio="a"} 12
slotgate_slots_total{outcome="failure",radio="a"} 14
slotgate_slots_total{outcome="idle",radio="a"} 11
slotgate_slots_total{outcome="missing",radio="a"} 16
slotgate_slots_total{outcome="success",radio="a"} 13
slotgate_slots_total{outcome="unknown",radio="a"} 15
slotgate_start_time_seconds 1000
slotgate_users{radio="a"} 10
slotgate_verdict{radio="a",verdict="deaf"} 1
slotgate_verdict{radio="a",verdict="learning"} 0
slotgate_verdict{radio="a",verdict="listening"} 0
slotgate_verdict{radio="a",verdict="muted"} 0
slotgate_verdict{radio="a",verdict="no_primary"} 0
slotgate_verdict{radio="a",verdict="over_limit"} 0
slotgate_verdict{radio="a",verdict="protected"} 0
slotgate_verdict{radio="a",verdict="stale"} 0
`, series(scrape(t, sample())))
}

func TestWhatIsNotKnownIsAbsentAndNotZero(t *testing.T) {
	s := sample()
	s.Radios[0].Policy, s.Radios[0].LivePc = nil, status.Number(math.NaN())
	s.Radios[0].Evidence.Pc = s.Radios[0].LivePc
	s.Radios[0].Evidence.PcError = s.Radios[0].LivePc
	page := series(scrape(t, s))
	expect.Same(t, nil, regexp.MustCompile(`policy_(q|r|theta|eta|binding)\b|predicted|collision_ratio`).FindAllString(page, -1))
	expect.Same(t, 6, strings.Count(page, "slotgate_slots_total"))
}

func TestARadiosNameStaysALabel(t *testing.T) {
	s := sample()
	s.Radios[0].Name = "無線\\\"} 1\nforged 1\xff"
	parser := expfmt.NewTextParser(model.LegacyValidation)
	parsed, err := parser.TextToMetricFamilies(strings.NewReader(scrape(t, s)))
	expect.NoError(t, err)
	expect.Same(t, "無線\\\"} 1\nforged 1\uFFFD", parsed["slotgate_users"].Metric[0].Label[0].GetValue())
}

func TestNamesFollowPrometheusConventions(t *testing.T) {
	problems, err := testutil.CollectAndLint(collector(sample))
	expect.NoError(t, err)
	expect.Same(t, 0, len(problems))
}

func TestTheManualListsEveryMetric(t *testing.T) {
	text, err := os.ReadFile("../../../docs/monitoring.md")
	expect.NoError(t, err)
	manual := string(text)
	section := regexp.MustCompile("(?s)## JSON fields.*?\n## ").FindString(manual)
	var documented []string
	for _, row := range regexp.MustCompile("(?m)^\\| `[^|]+\\|([^|]*)\\|").FindAllStringSubmatch(section, -1) {
		documented = append(documented, strings.Fields(strings.ReplaceAll(row[1], "`", ""))...)
	}
	slices.Sort(documented)
	actual := declared(t)
	expect.Same(t, len(families), len(actual))
	expect.Same(t, actual, documented)
	if want := fmt.Sprintf("Each radio adds %d, and one for each period", strings.Count(scrape(t, sample()), `radio="a"`)-1); !strings.Contains(manual, want) {
		t.Errorf("the manual lacks %q", want)
	}
}

// declared returns each metric as the manual spells it.
func declared(t *testing.T) (names []string) {
	registry := prometheus.NewPedanticRegistry()
	expect.NoError(t, registry.Register(collector(sample)))
	gathered, err := registry.Gather()
	expect.NoError(t, err)
	for _, f := range gathered {
		name := strings.TrimPrefix(f.GetName(), "slotgate_")
		for _, label := range f.Metric[0].Label {
			if label.GetName() != "radio" {
				name += "{" + label.GetName() + "}"
			}
		}
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

func TestOnlyMetricsAreServed(t *testing.T) {
	server := listen(t, sample())
	for _, c := range []struct {
		method, path string
		want         int
	}{
		{http.MethodGet, "/", http.StatusOK},
		{http.MethodGet, "/debug/pprof/", http.StatusNotFound},
		{http.MethodPost, "/metrics", http.StatusMethodNotAllowed},
	} {
		if code, _ := request(t, server, c.method, c.path); code != c.want {
			t.Errorf("%+v: got %d", c, code)
		}
	}
}

func TestAnOversizedRequestIsRefused(t *testing.T) {
	response, err := http.Get("http://" + listen(t, sample()).Addr() + "/metrics?" + strings.Repeat("x", 2*maxHeaderBytes))
	if errors.Is(err, syscall.ECONNRESET) { // hanging up on unread bytes can overtake the answer
		return
	}
	expect.NoError(t, err)
	defer response.Body.Close()
	expect.Same(t, http.StatusRequestHeaderFieldsTooLarge, response.StatusCode)
}

func TestSilentClientsLoseTheirPlaces(t *testing.T) {
	server, start := listen(t, sample()), time.Now()
	for range maxConnections {
		conn, err := net.Dial("tcp", server.Addr())
		expect.NoError(t, err)
		defer conn.Close()
	}
	code, _ := request(t, server, http.MethodGet, "/metrics")
	if waited := time.Since(start); code != http.StatusOK || waited < readWait {
		t.Errorf("got %d after %v", code, waited)
	}
}

func TestAnAddressIsHeldUntilClose(t *testing.T) {
	first := listen(t, sample())
	if _, err := Listen(first.Addr(), sample); err == nil || !strings.Contains(err.Error(), "metrics.listen") {
		t.Fatalf("got %v", err)
	}
	expect.NoError(t, first.Close())
	second, err := Listen(first.Addr(), sample)
	expect.NoError(t, err)
	expect.NoError(t, second.Close())
}

func TestScrapesOfAStuckDaemonShareOneCallAndFail(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		life, end := context.WithCancel(t.Context())
		defer end()
		calls := make(chan struct{}, 100)
		handler := newHandler(life, func() status.Snapshot {
			calls <- struct{}{}
			<-life.Done()
			return sample()
		})
		var scrapes sync.WaitGroup
		for range 10 {
			scrapes.Go(func() {
				response := httptest.NewRecorder()
				handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/metrics", nil))
				expect.Same(t, http.StatusServiceUnavailable, response.Code)
			})
		}
		scrapes.Wait()
		expect.Same(t, 1, len(calls))
	})
}
