//go:build verdicts

package verdicts

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"slotgate/internal/testrig/expect"
)

const rulesFile = "../../packaging/prometheus/slotgate-alerts.yml"

func promtool(t *testing.T, args ...string) {
	t.Helper()
	if output, err := exec.Command("promtool", args...).CombinedOutput(); err != nil {
		t.Errorf("promtool, of Debian's prometheus package: %v\n%s", err, output)
	}
}

func (r *rig) scrape() string {
	r.t.Helper()
	response, err := http.Get("http://" + r.metrics + "/metrics")
	expect.NoError(r.t, err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	expect.NoError(r.t, err)
	return string(page)
}

// wantAlerts requires that just these fire once the page of metrics has stood for two hours.
func wantAlerts(t *testing.T, page string, alerts ...string) {
	t.Helper()
	type object = map[string]any
	var series, firing []object
	for _, line := range regexp.MustCompile(`(?m)^(slotgate_.*) (\S+)$`).FindAllStringSubmatch(page, -1) {
		series = append(series, object{"series": line[1], "values": line[2] + "+0x120"})
	}
	for _, alert := range alerts {
		firing = append(firing, object{"labels": `{alertname="` + alert + `"}`, "value": 1})
	}
	rules, err := filepath.Abs(rulesFile)
	expect.NoError(t, err)
	test, err := json.Marshal(object{"rule_files": []string{rules}, "tests": []object{{
		"interval": "1m", "input_series": series,
		"promql_expr_test": []object{
			{"expr": `group by (alertname) (ALERTS{alertstate="firing"})`, "eval_time": "2h", "exp_samples": firing},
			{"expr": `count(slotgate_radios)`, "eval_time": "2h", "exp_samples": []object{{"labels": "{}", "value": 1}}},
		},
	}}})
	expect.NoError(t, err)
	path := filepath.Join(t.TempDir(), "test.yml")
	expect.NoError(t, os.WriteFile(path, test, 0o644))
	promtool(t, "test", "rules", path)
}

func TestTheAlertsThatNeedAHistory(t *testing.T) {
	t.Parallel()
	promtool(t, "check", "rules", rulesFile)
	promtool(t, "test", "rules", "testdata/history.yml")
}

func TestTheAlertsUseOnlyMetricsThatTheDaemonHas(t *testing.T) {
	t.Parallel()
	r := start(t, "", usual(1, 1))
	r.play(1)
	rules, err := os.ReadFile(rulesFile)
	expect.NoError(t, err)
	page := r.scrape()
	for _, name := range regexp.MustCompile(`slotgate_\w+`).FindAllString(string(rules), -1) {
		if !regexp.MustCompile(`(?m)^` + name + `[{ ]`).MatchString(page) {
			t.Errorf("there is no %s", name)
		}
	}
}
