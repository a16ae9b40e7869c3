// Package sdr tests the Python client and the GNU Radio blocks against the
// real daemon, on simulated IQ samples. Run it with "make test-sdr".
package sdr
