package metrics

import (
	"bytes"
	"context"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/common/expfmt"

	"slotgate/internal/ops/status"
)

var textFormat = expfmt.NewFormat(expfmt.TypeTextPlain)

// A page is the metrics in the text format.
type page struct {
	text []byte
	err  error
}

// newHandler has scrapes that come together share one page. promhttp would encode and
// compress for each, and with many radios a few busy clients could then take every core.
func newHandler(ctx context.Context, snapshot func() status.Snapshot) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collector(snapshot),
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	pages := status.NewPaced(ctx, func() page { return gather(registry) })
	mux := http.NewServeMux()
	mux.Handle("GET /{$}", http.RedirectHandler("/metrics", http.StatusFound))
	mux.HandleFunc("GET /metrics", func(w http.ResponseWriter, r *http.Request) { serve(w, r, pages) })
	return mux
}

func serve(w http.ResponseWriter, r *http.Request, pages *status.Paced[page]) {
	ctx, cancel := context.WithTimeout(r.Context(), writeWait/2)
	defer cancel()
	switch p, err := pages.Get(ctx); {
	case err != nil:
		http.Error(w, "the daemon gave no status in time", http.StatusServiceUnavailable)
	case p.err != nil:
		http.Error(w, p.err.Error(), http.StatusInternalServerError)
	default:
		w.Header().Set("Content-Type", string(textFormat))
		_, _ = w.Write(p.text) // a client that has left is its own affair
	}
}

func gather(g prometheus.Gatherer) page {
	gathered, err := g.Gather()
	var text bytes.Buffer
	encoder := expfmt.NewEncoder(&text, textFormat)
	for i := 0; err == nil && i < len(gathered); i++ {
		err = encoder.Encode(gathered[i])
	}
	return page{text.Bytes(), err}
}
