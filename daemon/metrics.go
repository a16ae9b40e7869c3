package daemon

import (
	"slotgate/internal/ops/metrics"
	"slotgate/internal/ops/status"
)

// metricsEndpoint is the Prometheus listener, which a reload may move.
type metricsEndpoint struct {
	snapshot func() status.Snapshot
	address  string // "" for off
	server   *metrics.Server
}

// moveTo goes back to the old address if the new one cannot be had.
func (m *metricsEndpoint) moveTo(address string) error {
	if address == m.address {
		return nil
	}
	// The old listener goes first, as the two may share a port.
	old := m.address
	m.close()
	err := m.open(address)
	if err != nil {
		_ = m.open(old)
	}
	return err
}

func (m *metricsEndpoint) open(address string) error {
	if address == "" {
		return nil
	}
	server, err := metrics.Listen(address, m.snapshot)
	if err == nil {
		m.address, m.server = address, server
	}
	return err
}

func (m *metricsEndpoint) close() {
	if m.server != nil {
		_ = m.server.Close()
	}
	m.address, m.server = "", nil
}
