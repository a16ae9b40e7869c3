package metrics

import (
	"context"

	"github.com/prometheus/client_golang/prometheus"
	dto "github.com/prometheus/client_model/go"

	"slotgate/internal/status"
)

// paced makes scrapes that come together share one gathering.
func paced(g prometheus.Gatherer) prometheus.Gatherer {
	type result struct {
		families []*dto.MetricFamily
		err      error
	}
	source := status.NewPaced(func() result {
		families, err := g.Gather()
		return result{families, err}
	})
	return prometheus.GathererFunc(func() ([]*dto.MetricFamily, error) {
		ctx, cancel := context.WithTimeout(context.Background(), writeWait)
		defer cancel()
		r, err := source.Get(ctx)
		if err != nil {
			return nil, err
		}
		return r.families, r.err
	})
}
