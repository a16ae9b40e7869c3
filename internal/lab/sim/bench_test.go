package sim_test

import (
	"testing"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/sim"
)

func BenchmarkUserSlot(b *testing.B) {
	const users = 100
	s, err := sim.New(sim.Config{
		Channel:  channel.Config{Users: users, Traffic: channel.Traffic{TPac: 50, TInt: 100}},
		Settings: []configs.Settings{configs.Default().Settings},
	})
	if err != nil {
		b.Fatal(err)
	}
	b.ResetTimer()
	if err := s.Run(b.Context(), uint64(b.N/users)); err != nil {
		b.Fatal(err)
	}
}
