package recording

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

func save(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t testing.TB, content string, o Options) (*Recording, error) {
	t.Helper()
	return Open(t.Context(), save(t, t.TempDir(), "file", content), o, nil)
}

func wantBursts(t *testing.T, name, content string, o Options, want ...Burst) *Recording {
	t.Helper()
	got, err := read(t, content, o)
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return &Recording{}
	}
	if !slices.Equal(got.Bursts, want) {
		t.Errorf("%s: got %v, want %v", name, got.Bursts, want)
	}
	return got
}

func wantRefusal(t *testing.T, content string, o Options, want string) {
	t.Helper()
	if _, err := read(t, content, o); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\x1b") {
		t.Errorf("%.80q: got %v, want an error with %q", content, err, want)
	}
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func utf16(text string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	text, _ = unicode.UTF16(order, bom).NewEncoder().String(text)
	return text
}

const plainIntervals = "start_s,duration_s\n0,0.002\n0.0105,0.001\n1.5,0.003\n"

// intervalForms all hold the bursts of plainIntervals.
var intervalForms = map[string]string{
	"plain":             plainIntervals,
	"ends":              "start_ms,end_ms\n0,2\n10.5,11.5\n1500,1503",
	"mixed units":       "Start [ms]\tDuration (µs)\n0\t2000\n10.5\t1000\n1500\t3000\n",
	"Windows-1252":      "Start (s);Duration (\xb5s)\r\n0;2000\r\n0,0105;1000\r\n1,5;3000\r\n",
	"old Mac":           strings.ReplaceAll(plainIntervals, "\n", "\r"),
	"upper case":        strings.ToUpper(plainIntervals),
	"camel case":        "durationUs|startTimeMs\n2000|0\n1000|10.5\n3000|1500\n",
	"blanks":            "Start time (s)   End time (s)\n0   0.002\n0.0105  0.0115\n 1.5 1.503\n",
	"quoted commas":     "\"start_s\",\"duration_s\"\n\"0\",\"0,002\"\n\"0,0105\",\"0,001\"\n\"1,500\",\"0,003\"\n",
	"thousands":         "start_us,duration_us\n0,\"2,000\"\n\"10,500\",\"1,000\"\n\"1,500,000\",\"3,000\"\n",
	"German thousands":  "start_us;duration_us\n0;2.000\n10.500;1.000\n1.500.000;3.000\n",
	"exponents":         "start_s duration_s\n0 2e-3\n1.05E-2 1.000000000000000021e-03\n1.5e+00 3e-3\n",
	"units in cells":    "start,duration\n0 s,2ms\n10.5 ms,1000 us\n1.5s,3ms\n",
	"row of units":      "start,duration\ns,ms\n0,2\n0.0105,1\n1.5,3\n",
	"title":             "sep=,\nPower survey, start of 2025, roof 3\n\n,,\n" + plainIntervals + ",\n\n",
	"comments":          "# start; duration\nstart_s,duration_s\n# start_ms,end_ms\n0,0.002 # first\n// x\n0.0105,0.001\n% y\n1.5,0.003\n",
	"header in comment": "# start_s duration_s\n0 0.002\n0.0105 0.001\n1.5 0.003\n",
	"other columns":     ",note,start_s,length,duration_s,rssi\n1,\"a, b\",0,60,0.002,-70\n2,\"c\nd\",0.0105,60,0.001,-70\n3,,1.5,60,0.003,\n",
	"unsorted, overlap": "start_ms,duration_ms\n1501,2\n10.5,1\n1500,2\n0.5,1\n0,2\n",
	"joined files":      "start_ms,duration_ms\n0,2\n\ufeffstart_ms,duration_ms\n10.5,1\n1500,3\n",
	"negative":          "start_ms,duration_ms\n−1000,2\n-989.5,1\n500,3\n",
	"Unix":              "start,duration_ms\n1700000000.1234567,2\n1700000000.1339567,1\n1700000001.6234567,3\n",
	"Unix ms":           "unix time,duration_ms\n1700000000000,2\n1700000000010.5,1\n1700000001500,3\n",
	"ISO":               "start,end\n2025-03-30T23:59:59Z,2025-03-30T23:59:59.002Z\n2025-03-30 20:29:59.0105-03:30,2025-03-30t23:59:59.0115\n2025-03-31T02:00:00.5+0200,2025-03-31 00:00:00.503 UTC\n",
	"dates in blanks":   "start duration_ms\n2025-03-30 23:59:59 2\n2025-03-30 23:59:59.0105 1\n2025-03-31 00:00:00.5 3\n",
	"date and time":     "Date;Time;Duration ms\n12/03/2025;23:59:59;2\n12/03/2025;23:59:59,0105;1\n13/03/2025;00:00:00,5;3\n",
	"AM and PM":         "start,duration_ms\n3/30/25 11:59:59 PM,2\n3/30/25 11:59:59.0105 PM,1\n3/31/25 12:00:00.5 AM,3\n",
	"BOM":               "\ufeff" + plainIntervals,
	"UTF-16":            utf16(plainIntervals, unicode.LittleEndian, unicode.UseBOM),
	"bare UTF-16":       utf16(plainIntervals, unicode.BigEndian, unicode.IgnoreBOM),
	"gzip":              zipped(utf16(plainIntervals, unicode.BigEndian, unicode.UseBOM)),
}

var plainBursts = []Burst{{0, 2}, {10, 2}, {1500, 3}}

func TestIntervalsAsPeopleSaveThem(t *testing.T) {
	for name, content := range intervalForms {
		wantBursts(t, name, content, Options{}, plainBursts...)
	}
}

func TestEachDoubtNamesTheFlagThatSettlesIt(t *testing.T) {
	for _, c := range []struct {
		content, flag string
		settled       Options
		want          []Burst
	}{
		{"0,2\n10.5,1\n1500,3\n", "--columns", Options{Columns: []string{"start_ms", "duration_ms"}}, plainBursts},
		{"n,von,bis\n1,0,2\n2,10,12\n3,1500,1503\n", "--columns", Options{Columns: []string{"-", "start_ms", "end_ms"}}, plainBursts},
		{"start_ms,tx_start_ms,end_ms\n9,0,2\n", "--columns", Options{Columns: []string{"", "start_ms", "end_ms"}}, plainBursts[:1]},
		{"start,duration\n0,2\n10.5,1\n1500,3\n", "--time-unit", Options{TimeUnit: "MS"}, plainBursts},
		{"start_ms\tduration_ms\n0\t2\n1,500\t1\n", "--decimal", Options{Decimal: "point"}, []Burst{{0, 2}, {1500, 1}}},
		{"start_ms\tduration_ms\n0\t2\n1,500\t1\n", "--decimal", Options{Decimal: "comma"}, []Burst{{0, 3}}},
		{"start_ms;duration_ms\n0;2\n1.500;1\n", "--decimal", Options{Decimal: "comma"}, []Burst{{0, 2}, {1500, 1}}},
		{"start,duration_s\n1/2/2025 0:00,1\n2/2/2025 0:00,1\n", "--dates", Options{Dates: "dmy", Slot: time.Second}, []Burst{{0, 1}, {86400, 1}}},
		{"start,duration_s\n1/2/2025 0:00,1\n2/2/2025 0:00,1\n", "--dates", Options{Dates: "mdy", Slot: time.Second}, []Burst{{0, 1}, {31 * 86400, 1}}},
		{"-50\n-90\n-50\n", "--threshold", Options{Threshold: new(-80.0)}, []Burst{{0, 1}, {2, 1}}},
		{"start_s,duration_s\n0,1\n2e6,1\n", "longer --slot", Options{Slot: time.Second}, []Burst{{0, 1}, {2e6, 1}}},
	} {
		wantRefusal(t, c.content, Options{}, c.flag)
		wantBursts(t, c.content, c.content, c.settled, c.want...)
	}
}

var badTexts = map[string]string{
	"":                                           "empty",
	"start_s,duration_s\n":                       "no bursts",
	"start_s\n1\n2\n":                            "only the column",
	"start_s,duration_s\n0,1\n5,-1\n":            "line 3: the burst ends before",
	"start_s,duration_s\n0,1\n5,\n":              `line 3: it has nothing under "duration_s"`,
	"start_s,duration_s\nNaN,1\n":                `line 2: "NaN"`,
	"start_s,duration_s\n0,1\n#DIV/0!,1\n":       `line 3: "#DIV/0!"`,
	"start_s,duration_s\n0,1\n1\x1b[2J,1\n":      "line 3",
	"start_s,duration_s\n0,5,0,1\n":              "4 cells under 2 names",
	"start_s,duration_s\n1e300,1\n":              "126 years",
	"start_s,duration_s,note\n0,1,\"a\n5,1,b\n":  "line 2: a quotation mark",
	"start,duration_s\n2025-02-30T00:00:00Z,1\n": "not a date",
	"No.,Time,Length\n1,0.5,60\n":                "--columns",
	"# slot_s: fast\n" + plainIntervals:          "line 1: slot_s",
	"Dear reader,\nhello.\n":                     "no rows of numbers",
	"\x7fELF\x02\x01\x01\x00":                    "not text",
	"PK\x03\x04":                                 "save it as CSV",
	zipped(plainIntervals)[:40]:                  "gzip data is damaged",
}

func TestBadTextsGetTheCause(t *testing.T) {
	for content, want := range badTexts {
		wantRefusal(t, content, Options{}, want)
	}
	wantRefusal(t, plainIntervals, Options{Threshold: new(-80.0)}, "leave out --threshold")
	wantRefusal(t, plainIntervals, Options{Slot: -1}, "--slot is")
	wantRefusal(t, "-90\n-80\n", Options{Threshold: new(-80.0)}, "lower --threshold")
	wantRefusal(t, "-70\nNaN\n", Options{Threshold: new(-80.0)}, "line 2")
	wantRefusal(t, "t_ms,dbm\n0,-70\n2,-70\n1,-70\n", Options{Threshold: new(-80.0)}, "line 4: its time is out of order")
	wantRefusal(t, "0,-70\n2,-70\n", Options{Threshold: new(-80.0)}, "--time-unit")
}

// readingForms are all busy in slots 0, 1 and 4.
var readingForms = map[string]string{
	"bare":           "-95\n-60\n-61\n-80\n\n-95\n-79\n-95\n",
	"decimal commas": "-60,125\n-61,5\n-80,5\n-95\n-79,5\n",
	"header":         "RSSI (dBm)\n-60 dBm\n-61 dBm\n-inf\n−95 dBm\n-79 dBm\n",
	"title":          "Roof, RSSI log\nChannel 11 at 2462 MHz\n-60\n-61\n-90\n-95\n-79\n",
	"timed":          "time_ms;level\n7;-90\n10;-60\n12;-90\n13;-90\n14;-90\n14;-60\n",
	"newest first":   "dbm,time_ms\n-60,14\n-90,13\n-90,12\n-60,10\n-90,7\n",
	"seconds":        "# RSSI log\n0.000 -60\n0.002 -90\n0.003 -90\n0.004 -60\n",
	"no time column": "channel,rssi\n11,-60\n11,-60\n11,-90\n11,-90\n11,-60\n",
}

func TestPowerReadings(t *testing.T) {
	for name, content := range readingForms {
		got := wantBursts(t, name, content, Options{Threshold: new(-80.0)}, Burst{0, 2}, Burst{4, 1})
		if noted := len(got.Notes) > 0; noted != (name == "seconds") {
			t.Errorf("%s: the notes are %q", name, got.Notes)
		}
	}
}

func TestTheFileNamesItsSlotUnlessOneIsGiven(t *testing.T) {
	const content = "# slot_s: 0.0005\n" + plainIntervals
	if got := wantBursts(t, "named", content, Options{}, Burst{0, 4}, Burst{21, 2}, Burst{3000, 6}); got.Slot != 500*time.Microsecond {
		t.Errorf("the slot is %v", got.Slot)
	}
	wantBursts(t, "given", content, Options{Slot: time.Millisecond}, plainBursts...)
}
