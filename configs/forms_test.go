package configs

import (
	"log/slog"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"slotgate/policy"
)

// sample is what the three files in testdata say.
func sample() Config {
	c := Default()
	c.Settings = Settings{Eta: 0.015, Theta: 0.25, Users: 1200, P2: 3, Model: policy.Paper, TPac: 62.5, TInt: 2500}
	c.Group, c.MetricsListen, c.LogLevel, c.SummaryEvery = "radio", "127.0.0.1:9493", slog.LevelWarn, 90*time.Second
	dotted, accented := c.Settings, c.Settings
	dotted.Theta, accented.Miss = 0.05, 0.001
	c.Radios = map[string]Settings{"wlan0.1": dotted, "Café": accented}
	return c
}

func encoded(e encoding.Encoding) func(string) string {
	return func(s string) string {
		s, _ = e.NewEncoder().String(s)
		return s
	}
}

func replaced(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

func upperCase(s string) string {
	return strings.NewReplacer("WLAN", "wlan", "CAFÉ", "Café", "RADIOS", "RADIOS", "RADIO", "radio", "FALSE", "false").
		Replace(strings.ToUpper(s))
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	forms := map[string]func(string) string{
		"clean":             replaced(),
		"BOM":               encoded(unicode.UTF8BOM),
		"UTF-16LE":          encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":          encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no BOM":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no BOM":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":          encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"UTF-32BE":          encoded(utf32.UTF32(utf32.BigEndian, utf32.UseBOM)),
		"CRLF":              replaced("\n", "\r\n"),
		"CR":                replaced("\n", "\r"),
		"no last line end":  strings.TrimSpace,
		"trailing spaces":   replaced("\n", "  \n"),
		"Latin-1 comment":   replaced("Réglages", "R\xe9glages", "près", "pr\xe8s"),
		"upper case":        upperCase,
		"Greek keys":        replaced("theta", "θ", "eta", "η"),
		"capital Greek":     replaced("theta", "Θ", "eta", "Η"),
		"hyphens":           replaced("t_pac", "t-pac"),
		"percent":           replaced("0.015", `"1.5%"`, "0.25", `"25 %"`, "0.001", `"0.1%"`),
		"quoted numbers":    replaced("0.015", `"0.015"`, "1200", `"1200"`, "false", `"False"`),
		"exponents":         replaced("0.015", "1.5e-2", "1200", "1.2E3"),
		"whole as fraction": replaced("1200", "1200.0"),
		"spelt-out unit":    replaced("90s", "1 min 30 s"),
		"bare port":         replaced("127.0.0.1:9493", "9493"),
	}
	for _, name := range []string{"sample.toml", "sample.yaml", "sample.json"} {
		clean := read(t, "testdata/"+name)
		for form, change := range forms {
			t.Run(name+"/"+form, func(t *testing.T) { same(t, sample(), load(t, name, change(clean))) })
		}
	}
}

func TestLooseTOMLAndYAML(t *testing.T) {
	forms := map[string]func(string) string{
		"bare percent":    replaced("0.015", "1.5% # a comment"),
		"bare word":       replaced(`"paper"`, "paper", `"90s"`, "90s", "false", "NO"),
		"curled quotes":   replaced(`"paper"`, "“paper”", ": paper", ": “paper”"),
		"no leading zero": replaced("0.015", ".015"),
		"underscores":     replaced("1200", "1_200"),
		"no-break spaces": replaced(" ", "\u00a0"),
		"bare name":       replaced(`"Café"`, "Café"),
	}
	for _, name := range []string{"sample.toml", "sample.yaml"} {
		clean := read(t, "testdata/"+name)
		for form, change := range forms {
			t.Run(name+"/"+form, func(t *testing.T) { same(t, sample(), load(t, name, change(clean))) })
		}
	}
}

func TestYAMLIntegers(t *testing.T) {
	if c := load(t, "f.yaml", "users: 0x10\np2: 010"); c.Users != 16 || c.P2 != 10 {
		t.Errorf("got %+v", c.Settings)
	}
}

// The repairs refuse deep nesting before any key is read, which shows whether they ran.
func TestValidTOMLIsNotRepaired(t *testing.T) {
	deep := "eta = " + strings.Repeat("[", 2*maxNesting) + strings.Repeat("]", 2*maxNesting)
	refused(t, write(t, "f.toml", deep), "eta is a list")
	refused(t, write(t, "f.toml", deep+"\nusers = auto"), "nested too deeply")
}

func TestWaysToNestAKey(t *testing.T) {
	want := Default()
	own := want.Settings
	own.TPac, own.Eta = 20, 0.04
	want.Radios = map[string]Settings{"a": own}
	for _, file := range [][]string{
		{"f.toml", "radios.a.primary.t_pac = 20\nradios.a.eta = 0.04"},
		{"f.toml", "radios = { a = { η = 4%, primary = { t_pac = 20 } } }"},
		{"f.toml", "[ radios . 'a' ]\n\"eta\" = '''0.04'''\nprimary.t_pac = \"\"\"\n20\"\"\""},
		{"slotgate.cfg", "[radios.a.primary]\nt_pac=20\n[radios.a]\neta=0.04"},
		{"f.YML", "---\nprimary:\nradios.a.primary.t_pac: 20\nradios.a: {eta: 0.04}\n...\n"},
		{"f.json", `{"radios": {"a": {"primary.t_pac": 20, "eta": 0.04}}, "log": null}`},
	} {
		same(t, want, load(t, file...))
	}
}

func TestYAMLAnchorsAndMerges(t *testing.T) {
	c := load(t, "f.yaml", `
radios:
  a: &shared {theta: &half 0.5, p2: 3}
  b: *shared
  c: {<<: *shared, p2: 4}
  d: {<<: [{p2: 7}, *shared], eta: *half}
`)
	for name, p2 := range map[string]int{"a": 3, "b": 3, "c": 4, "d": 7} {
		if s := c.For(name); s.Theta != 0.5 || s.P2 != p2 {
			t.Errorf("%s: theta %v, p2 %d; want 0.5, %d", name, s.Theta, s.P2, p2)
		}
	}
}

func TestStringsAreLeftAlone(t *testing.T) {
	c := load(t, "f.toml", `state_dir = "/a # η = [b] {c} \"d\"" # 'e`+"\nruntime_dir = '/x\\y \"#'")
	if c.StateDir != `/a # η = [b] {c} "d"` || c.RuntimeDir != `/x\y "#` {
		t.Errorf("got %q and %q", c.StateDir, c.RuntimeDir)
	}
}

func TestRadioNamesKeepTheirCaseAndDots(t *testing.T) {
	c := load(t, "f.toml", `radios = {wlan0 = {p2 = 1}, WLAN0 = {p2 = 2}, "wlan0.p2" = {p2 = 3}, "η" = {p2 = 4}, radios = {p2 = 6}}`)
	for name, p2 := range map[string]int{"wlan0": 1, "WLAN0": 2, "wlan0.p2": 3, "η": 4, "radios": 6, "Wlan0": DefaultP2} {
		if got := c.For(name).P2; got != p2 {
			t.Errorf("%s has p2 = %d, want %d", name, got, p2)
		}
	}
}

func TestValues(t *testing.T) {
	for text, change := range map[string]func(*Config){
		`eta = "0.7%"`:                  func(c *Config) { c.Eta = 0.007 },
		`theta = 1`:                     func(c *Config) { c.Theta = 1 },
		`users = 010`:                   func(c *Config) { c.Users = 10 },
		`users = 0x10`:                  func(c *Config) { c.Users = 16 },
		`users = 0o17`:                  func(c *Config) { c.Users = 15 },
		"p2 = 0b11\nusers = auto":       func(c *Config) { c.P2 = 3 },
		`primary.t_int = 1e0_3`:         func(c *Config) { c.TInt = 1000 },
		`metrics.listen = +9_493`:       func(c *Config) { c.MetricsListen = "127.0.0.1:9493" },
		`forecast = false`:              func(c *Config) { c.NoForecast = true },
		`users = "AUTO"`:                func(*Config) {},
		`initial_users = 3`:             func(c *Config) { c.InitialUsers = 3 },
		`p2 = false`:                    func(c *Config) { c.P2 = 0 },
		`p2 = 0`:                        func(c *Config) { c.P2 = 0 },
		`p2 = 1`:                        func(c *Config) { c.P2 = 1 },
		`p2 = 60`:                       func(c *Config) { c.P2 = 60 },
		"q = 0.01\nr = 0":               func(c *Config) { c.Fixed, c.Q = true, 0.01 },
		`group = ""`:                    func(c *Config) { c.Group = "" },
		`group = 990`:                   func(c *Config) { c.Group = "990" },
		`state_dir = "/a/b/"`:           func(c *Config) { c.StateDir = "/a/b" },
		`primary.t_pac = 5000`:          func(c *Config) { c.TPac = 5000 },
		`primary.t_int = 15`:            func(c *Config) { c.TInt = 15 },
		`metrics.listen = ":80"`:        func(c *Config) { c.MetricsListen = "127.0.0.1:80" },
		`metrics.listen = "[::1]:80"`:   func(c *Config) { c.MetricsListen = "[::1]:80" },
		`metrics.listen = localhost:80`: func(c *Config) { c.MetricsListen = "localhost:80" },
		`metrics.listen = false`:        func(*Config) {},
		`log.summary = 0`:               func(c *Config) { c.SummaryEvery = 0 },
		`log.level = "Warning"`:         func(c *Config) { c.LogLevel = slog.LevelWarn },
	} {
		t.Run(text, func(t *testing.T) {
			want := Default()
			change(&want)
			same(t, want, load(t, "f.toml", text))
		})
	}
}

func TestReferenceFile(t *testing.T) {
	text := read(t, "slotgate.toml")
	mentions(t, text, "\neta = 0.02\n", "\ntheta = 0.1\n")
	same(t, Default(), load(t, "f.toml", text))

	uncommented := load(t, "f.toml", regexp.MustCompile(`(?m)^#(\w)`).ReplaceAllString(text, "$1"))
	same(t, Default(), uncommented)
	for _, o := range options {
		if uncommented.origins[setting{key: o.key}].origin == "" {
			t.Errorf("the reference file lacks %s", o.key)
		}
	}
	if c := load(t, "f.toml", strings.ReplaceAll(text, "\n#   ", "\n")); c.For("wlan1.1").TPac != 20 {
		t.Errorf("the example gives %+v", c.Radios)
	}
}

func TestManualAgreesWithTheOptions(t *testing.T) {
	manual := read(t, "../docs/configuration.md")
	c := Default()
	for _, o := range options {
		mentions(t, manual, "| `"+o.key+"` | `"+literal(o.get(&c))+"` | "+o.allowed+" |")
	}
	examples := regexp.MustCompile("(?s)```(toml|yaml)\n(.*?)```").FindAllStringSubmatch(manual, -1)
	if len(examples) == 0 {
		t.Error("found no examples")
	}
	for _, example := range examples {
		load(t, "f."+example[1], example[2])
	}
}
