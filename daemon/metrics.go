package daemon

import (
	"errors"
	"fmt"
	"net"
	"syscall"

	"slotgate/internal/ops/metrics"
	"slotgate/internal/ops/status"
)

// metricsEndpoint is the Prometheus listener, which a reload may move.
type metricsEndpoint struct {
	snapshot func() status.Snapshot
	address  string // "" for off
	server   *metrics.Server
}

// moveTo keeps the old address if the new one cannot be had.
func (m *metricsEndpoint) moveTo(address string) error {
	if address == m.address {
		return nil
	}
	old := *m
	err := m.open(address)
	if err == nil {
		old.close()
		return nil
	}
	if !errors.Is(err, syscall.EADDRINUSE) || portOf(address) != portOf(old.address) {
		return err
	}
	// What is in the way may be the old listener, on another address with the same port.
	m.close()
	if err = m.open(address); err == nil {
		return nil
	}
	if lost := m.open(old.address); lost != nil {
		return fmt.Errorf("%w; metrics are off until the next reload, as the old address has been taken too", err)
	}
	return err
}

func portOf(address string) string {
	_, port, _ := net.SplitHostPort(address)
	return port
}

func (m *metricsEndpoint) open(address string) error {
	if address == "" {
		m.address, m.server = "", nil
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
