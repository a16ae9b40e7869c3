package doctor

import (
	"fmt"
	"slices"
	"strings"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/internal/wifi"
	"slotgate/internal/wifi/card"
)

const betterCard = "use a card with the ath9k, mt7603e or mt7615e driver"

func checkCard(h host, c *card.Card, sample surveySample) []Finding {
	quirks := card.QuirksOf(c.Driver)
	return []Finding{
		checkDriver(c), checkMonitor(c), checkActiveMonitor(c), checkRetries(quirks),
		checkSurvey(quirks, sample), checkChannels(c), checkRfkill(h, c), checkManagers(h, c),
	}
}

func checkDriver(c *card.Card) Finding {
	detail := fmt.Sprintf("%s on %s, address %v", c.Driver, c.Radio, c.HardwareAddr)
	switch {
	case card.Mute(c.Driver):
		return fail("driver", detail+"; it throws injected frames away", betterCard)
	case card.Tested(c.Driver):
		return ok("driver", detail+"; slotgate is tested with it")
	}
	return ok("driver", detail+"; slotgate has not been tested with it")
}

func checkMonitor(c *card.Card) Finding {
	if !c.Monitor {
		return fail("monitor", "the driver has no monitor mode", betterCard)
	}
	return ok("monitor", "the driver has monitor mode")
}

func checkActiveMonitor(c *card.Card) Finding {
	if c.ActiveMonitor {
		return ok("active_monitor", "the card can acknowledge in monitor mode")
	}
	cause := "the card cannot acknowledge in monitor mode"
	if card.QuirksOf(c.Driver).DeafWhenActive {
		cause += " without ceasing to hear"
	}
	return warn("active_monitor", cause+", so peers will count every frame to it as a failure", "let it only send, or "+betterCard)
}

func checkRetries(quirks card.Quirks) Finding {
	const check = "retries"
	switch {
	case quirks.Retries:
		override := "--allow-retries"
		if quirks.Attempts > 0 {
			override += fmt.Sprintf(" and, on every host, --slot %v or more", wifi.ShortestSlot(wifi.DefaultOptions().Rate, quirks.Attempts))
		}
		return fail(check, "the driver "+quirks.RetryFault(), betterCard+"; or use --receive-only; or accept that with "+override)
	case quirks.Attempts == 0:
		return warn(check, "it is not known whether the driver makes only one attempt when told to",
			"watch the log of slotgate wifi, which warns if the card reports a retry")
	}
	return ok(check, "the driver makes one attempt when told to")
}

func checkChannels(c *card.Card) Finding {
	open := c.OpenChannels()
	if len(open) == 0 {
		return fail("channels", "the regulatory domain "+c.Region+" allows sending on none of the card's channels",
			"install wireless-regdb, and set the country that you are in with 'iw reg set'")
	}
	return ok("channels", fmt.Sprintf("the regulatory domain %s allows sending on %d of %d channels, from %d to %d MHz",
		c.Region, len(open), len(c.Channels), slices.Min(open), slices.Max(open)))
}

func checkRfkill(h host, c *card.Card) Finding {
	switch h.rfkill(c.Radio) {
	case "hard":
		return fail("rfkill", "a hardware switch blocks the radio", "turn the switch on, or enable Wi-Fi in the firmware's settings")
	case "soft":
		return fail("rfkill", "software blocks the radio", "run 'rfkill unblock wifi'")
	}
	return ok("rfkill", "not blocked")
}

func checkManagers(h host, c *card.Card) Finding {
	const check = "managers"
	if len(c.Siblings) > 0 {
		return fail(check, "the radio is shared with "+strings.Join(c.Siblings, " and ")+", which holds its channel",
			fmt.Sprintf("run 'ip link set %s down'", c.Siblings[0]))
	}
	var names, fixes []string
	status, verb := Warn, " may take "
	for _, m := range h.managersOf(c.Name, c.Index) {
		names, fixes = append(names, m.name), append(fixes, release(m.name, c.Name))
		if m.holds {
			status, verb = Fail, " will contend for "
		}
	}
	switch {
	case len(names) > 0:
		return Finding{check, status, strings.Join(names, " and ") + verb + c.Name, strings.Join(fixes, "; ")}
	case c.Type != nl80211.InterfaceTypeMonitor && c.Frequency != 0:
		return warn(check, c.Name+" is part of a network, which slotgate wifi would leave", "use another card, or disconnect this one first")
	}
	return ok(check, "no other program is known to manage "+c.Name)
}

func release(manager, iface string) string {
	if manager == "NetworkManager" {
		return fmt.Sprintf("run 'nmcli device set %s managed no'", iface)
	}
	return fmt.Sprintf("stop %s, or tell it to leave %s alone", manager, iface)
}
