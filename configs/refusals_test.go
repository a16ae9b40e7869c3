package configs

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestWrongValuesInEveryFormat(t *testing.T) {
	const etaRange = "above 0 and below 1"
	for _, c := range []struct{ key, value, cause, allowed string }{
		{"eta", `2`, `eta = 2: out of range (for 2 percent, write "2%" or 0.02)`, etaRange},
		{"eta", `0`, "eta = 0: out of range", etaRange},
		{"eta", `1`, "eta = 1: out of range", etaRange},
		{"eta", `-0.1`, "eta = -0.1: out of range", etaRange},
		{"eta", `"200%"`, `eta = "200%": out of range;`, etaRange},
		{"eta", `"NaN"`, `eta = "NaN": not a number`, etaRange},
		{"eta", `"inf"`, "not a number", etaRange},
		{"eta", `"%"`, "not a number", etaRange},
		{"eta", `""`, "the value is empty", etaRange},
		{"eta", `true`, "not a number", etaRange},
		{"eta", `"auto"`, "not a number", etaRange},
		{"eta", `"0,02"`, "it has a comma", etaRange},
		{"eta", `[0.02]`, "eta is a list", etaRange},
		{"eta", `{}`, "eta is a section", etaRange},
		{"eta", `"\u001b[2J"`, `"\x1b[2J": it holds a control character`, etaRange},
		{"theta", `1.5`, "out of range", "above 0 and at most 1"},
		{"users", `2.7`, "users = 2.7: not a whole number", "from 1 to 100000"},
		{"users", `0`, "out of range", `or "auto"`},
		{"users", `1e400`, "out of range", "from 1 to 100000"},
		{"users", `1.000`, "decimals or thousands", "whole number"},
		{"users", `"10%"`, "not a number", "whole number"},
		{"p1", `2`, "not understood", "true or false"},
		{"p2", `true`, "not a number", "from 0 to 60"},
		{"p2", `61`, "out of range", "from 0 to 60"},
		{"model", `"fast"`, "not understood", `"exact" or "paper"`},
		{"mode", `"off"`, "not understood", `"transmit" or "listen"`},
		{"forecast", `"always"`, "not understood", `"auto" or "off"`},
		{"fail_closed", `true`, `fail_closed is the value "true"`, "over_limit, no_primary"},
		{"q", `0.1`, "q = 0.1, but r is left", "give both"},
		{"r", `0`, "r = 0, but q is left", "give both"},
		{"group", `"a b"`, "not the name of a group", "name or number"},
		{"group", `"` + strings.Repeat("g", maxGroupName+1) + `"`, "not the name of a group", "name or number"},
		{"state_dir", `"~/state"`, `does not begin with "/"`, "absolute path"},
		{"state_dir", `"/` + strings.Repeat("x", maxValue) + `"`, "longer than 4096 bytes", "absolute path"},
		{"sensing.miss", `1e-400`, "too small to tell from zero", "from 0 to 0.5"},
		{"sensing.miss", `""`, "the value is empty", "from 0 to 0.5"},
		{"metrics.listen", `70000`, "port from 1 to 65535", "host:port"},
		{"metrics.listen", `"localhost"`, "port from 1 to 65535", "host:port"},
		{"metrics.listen", `"http://localhost:80"`, "leave out http://", "host:port"},
		{"metrics.listen", `"0:80"`, "neither an IP address nor a name", "host:port"},
		{"log.summary", `10`, "it has no unit", `"10m"`},
		{"log.summary", `"5ms"`, "out of range", "from 1s"},
		{"log.summary", `"soon"`, "not a length of time", "from 1s"},
		{"primary", `50`, `primary is the value "50"`, "t_pac, t_int"},
		{"radios", `["a"]`, "radios is a list", "[radios.wlan0]"},
	} {
		for name, layout := range map[string]string{"f.toml": "\n%s = %s", "f.yaml": "\n%s: %s", "f.json": "{\n%q: %s}"} {
			t.Run(name+"/"+c.key+"/"+c.cause, func(t *testing.T) {
				refused(t, write(t, name, fmt.Sprintf(layout, c.key, c.value)), name+":2: "+c.key, c.cause, c.allowed)
			})
		}
	}
}

func TestWrongFiles(t *testing.T) {
	for _, c := range [][]string{ // name, content, and what the error must say
		{"f.toml", "eta =\ntheta = 0.1", ":1: eta has no value"},
		{"f.toml", "group = # none", ":1: group has no value"},
		{"f.yaml", "p1: true\neta:\n", ":2: eta has no value"},
		{"f.json", `{"eta": null}`, ":1: eta has no value"},
		{"f.toml", "eta = nan", "not a number"},
		{"f.yaml", "eta: .nan", "not a number"},
		{"f.json", `{"eta": NaN}`, "not valid JSON", "above 0 and below 1"},
		{"f.toml", "eta = 0,02", "it has a comma"},

		{"f.toml", "eta = 0.02\nη = 0.02", ":2: eta is given twice", "f.toml:1"},
		{"f.toml", "[primary]\nt_pac = 5\n[PRIMARY]\nt-pac = 6", ":4: primary.t_pac is given twice, as 6 here and as 5"},
		{"f.yaml", "Theta: 0.1\ntheta: 0.2", ":2: theta is given twice"},
		{"f.yaml", "eta: 0.1\n---\neta: 0.2", ":3: eta is given twice"},
		{"f.json", `{"eta": 0.1, "eta": 0.2}`, "eta is given twice"},
		{"f.json", `{"log.level": "info", "log": {"level": "warn"}}`, "log.level is given twice"},

		{"f.toml", "thetta = 0.1", `:1: unknown key "thetta"; did you mean "theta"?`},
		{"f.yaml", "eat: 0.1", `did you mean "eta"?`},
		{"f.json", `{"radio": {}}`, `did you mean "radios"?`},
		{"f.toml", "[primray]", `did you mean "primary"?`},
		{"f.toml", "[primary]\ntpac = 5", `:2: unknown key "tpac" in [primary]; did you mean "t_pac"?`},
		{"f.toml", "t_pac = 5", `did you mean "primary.t_pac"? It belongs under [primary]`},
		{"f.toml", "[log]\neta = 0.1", `did you mean "eta"? It belongs at the top level`},
		{"f.toml", "[radios.a.primary]\neta = 0.1", "directly under [radios.a]"},
		{"f.toml", "[radios.a]\ngroup = 'x'", "cannot be set for one radio"},
		{"f.toml", "[radios.wlan0.1]", `[radios."wlan0.1"]`},
		{"f.toml", "colour = 1", "the keys here are eta, theta"},
		{"f.toml", "listen = true", `did you mean mode = "listen"`},
		{"f.toml", "eta.x = 1", "eta takes a value"},
		{"f.json", `{"": 1}`, `unknown key ""`},
		{"f.toml", "[radios]\neta = 0.1", `radios.eta is the value "0.1"`},
		{"f.toml", "[[radios]]\nname = 'a'", "give each radio a section"},

		{"f.toml", `[radios.""]`, "1 to 64 bytes"},
		{"f.toml", "[radios." + strings.Repeat("é", 33) + "]", "1 to 64 bytes"},
		{"f.json", `{"radios": {"a\nb": {}}}`, `"a\nb"`, "printable"},
		{"f.toml", "[radios.\"Caf\xe9\"]", "save the file as UTF-8"},
		{"f.yaml", "state_dir: /caf\xe9", "save the file as UTF-8"},
		{"f.toml", "\xe7 = 0.02", "save the file as UTF-8"},
		{"f.toml", "\x7fELF\x02\x01\x01\x00\x00", "not a text file"},

		{"f.toml", "p1 = true\n\neta: 0.02", `:3: not valid TOML`, `"eta: 0.02"`},
		{"f.toml", "p1 = true\n[primary", ":2: not valid TOML"},
		{"f.toml", "p1 = true\nmodel = \"exact\np2 = 1", ":2: not valid TOML"},
		{"f.yaml", "primary:\n\tt_pac: 5", ":2: not valid YAML", "never tabs"},
		{"f.yaml", "```yaml\neta: 0.02\n```", ":1: not valid YAML", "```yaml"},
		{"f.yaml", "p1: true\neta: *nowhere", "f.yaml: not valid YAML (unknown anchor"},
		{"f.yaml", "eta = 0.02", "not keys with their values"},
		{"f.json", "{\n\"eta\": 0.1,\n}", "not valid JSON", "no comma before"},
		{"f.json", `{"eta": 0.1`, "ends too soon"},
		{"f.json", `{} {"eta": 0.1}`, "more after"},

		{"f.toml", "p1 = true\n[primary]\nt_pac = 50\nt_int = 50", "f.toml:3, ", "f.toml:4: there is no policy", "not above t_pac"},
		{"f.toml", "primary.t_int = 50\nradios.a.primary.t_pac = 60", "no policy for [radios.a] (assuming users = 10)"},
		{"f.toml", "q = 0.1\nr = 1\np2 = 0", "there is no policy", "turn p2 on"},
		{"f.toml", "q = 0.1\nr = 0.1\nradios.a.q = auto", ":2: radios.a.r = 0.1, but radios.a.q"},

		{"f.toml", "eta = " + strings.Repeat("[", 500_000), "nested too deeply"},
		{"f.toml", strings.Repeat(`\""" `, 10_000), "not valid TOML"},
		{"f.json", strings.Repeat("[", 500_000), "a list"},
		{"f.yaml", "log: &a {<<: *a}", "refer to themselves"},
		{"f.yaml", "log: {<<: 5}", "must be followed by a section"},
		{"f.yaml", multiplyingAliases(), "aliases repeat too much"},
		{"f.toml", strings.Repeat("#", maxFileSize+1), "limit of 1 MiB"},
		{"f.toml", radioSections(maxRadios + 1), "more than 4096 radios"},
	} {
		t.Run(c[2], func(t *testing.T) { refused(t, write(t, c[0], c[1]), append(c[2:], c[0])...) })
	}
}

func multiplyingAliases() string {
	text := "radios:\n  r0: &r0 {}\n"
	for i := 1; i < 4; i++ {
		text += fmt.Sprintf("  r%d: &r%[1]d {<<: [%s]}\n", i, strings.Repeat(fmt.Sprintf("*r%d, ", i-1), 1000))
	}
	return text
}

func radioSections(n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, "[radios.r%d]\ntheta = 0.2\n", i)
	}
	return b.String()
}

func TestLargestFiles(t *testing.T) {
	same(t, Default(), load(t, "f.toml", strings.Repeat("#", maxFileSize)))
	if c := load(t, "f.toml", radioSections(maxRadios)); len(c.Radios) != maxRadios || c.For("r4095").Theta != 0.2 {
		t.Errorf("got %d radios, the last with %+v", len(c.Radios), c.For("r4095"))
	}
}

func TestWhatIsNotAFile(t *testing.T) {
	dir := t.TempDir()
	refused(t, filepath.Join(dir, "absent.toml"), "absent.toml: no such file")
	refused(t, dir, "it is a directory")
	refused(t, "/dev/zero", "it is a device")
	c, err := Load(os.DevNull)
	must(t, err)
	same(t, Default(), c)
}

func TestPipes(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	refused(t, path, "a pipe with nothing in it")

	writer, err := os.OpenFile(path, os.O_RDWR, 0)
	must(t, err)
	refused(t, path, "did not end within 2s")

	reader, err := os.Open(path) // a pipe forgets its content when nobody has it open
	must(t, err)
	defer reader.Close()
	_, err = writer.WriteString("eta = 0.03")
	must(t, err)
	must(t, writer.Close())
	if c, err := Load(path); err != nil || c.Eta != 0.03 {
		t.Errorf("got eta = %v, %v", c.Eta, err)
	}
}
