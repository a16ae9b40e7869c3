package configs

import (
	"os"
	"testing"

	"slotgate/internal/base/printable"
)

var fuzzedNames = []string{"sample.toml", "sample.yaml", "sample.json"}

// fromBytes is Load without the file system, the environment and the solver.
func fromBytes(name string, data []byte) (Config, error) {
	d, err := parse(name, data)
	if err != nil {
		return Config{}, err
	}
	l := newLayers()
	if err := l.addDocument(d); err != nil {
		return Config{}, err
	}
	return l.config()
}

// FuzzRead checks that a file is either refused in one short, printable line, or gives
// settings that are in range and that survive being written and read again.
func FuzzRead(f *testing.F) {
	for i, name := range fuzzedNames {
		data, err := os.ReadFile("testdata/" + name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(uint8(i), data)
	}
	f.Add(uint8(0), []byte("η = 2%\nq = 0\nr = 0\ngroup = ''\nradios = {'a\"b' = {q = auto, r = auto}}\nlog.summary = 2h"))
	f.Add(uint8(0), []byte("\xff\xfep\x002\x00=\x003\x00"))
	f.Add(uint8(1), []byte("radios: {a: &a {p1: no}, b: {<<: [*a]}}"))
	f.Fuzz(func(t *testing.T, format uint8, data []byte) {
		c, err := fromBytes(fuzzedNames[int(format)%len(fuzzedNames)], data)
		if err != nil {
			if message := err.Error(); printable.Escape(message) != message || len(message) > 2000 {
				t.Fatalf("unfit for a log: %q", message)
			}
			return
		}
		for name, s := range c.distinct() {
			if !(s.Eta > 0 && s.Eta < 1 && s.Theta > 0 && s.Theta <= 1 && s.Users >= 0 && s.P2 >= 0 && s.P2 <= 60) {
				t.Fatalf("%q is out of range: %+v", name, s)
			}
		}
		asJSON, err := c.JSON()
		must(t, err)
		for name, text := range map[string][]byte{"f.json": asJSON, "f.toml": []byte(c.TOML())} {
			again, err := fromBytes(name, text)
			must(t, err)
			same(t, c, again)
		}
	})
}
