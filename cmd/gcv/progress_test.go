package main

import (
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestProgress(t *testing.T) {
	for _, c := range []struct {
		name  string
		width int
		work  time.Duration
		want  []string // none for silence
	}{
		{"not a terminal", 0, time.Minute, nil},
		{"short work", 80, progressDelay / 4, nil},
		{"long work", 80, 2 * time.Second, []string{"\r[============            ] 1s  50% of a\\x1b.csv", "3s  choosing λ: evaluation 7", "5s  iterating: step 40, evaluation 7"}},
		{"a narrow terminal", 20, 2 * time.Second, []string{"\r[============      \r"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var screen strings.Builder
				var read atomic.Bool
				p := startProgress(&screen, c.width, func() (string, float64) {
					if read.Load() {
						return "", 0
					}
					return "a\x1b.csv", 0.5
				})
				time.Sleep(c.work)
				read.Store(true)
				p.count(7)
				time.Sleep(c.work)
				p.countSteps(40)
				time.Sleep(c.work)
				p.stop()
				p.stop()
				got := screen.String()
				if c.want == nil && got != "" || c.want != nil && !strings.HasSuffix(got, "          \r") {
					t.Errorf("the line is not left clear: %q", got)
				}
				for _, want := range c.want {
					if !strings.Contains(got, want) {
						t.Errorf("%q is not in %q", want, got)
					}
				}
			})
		})
	}
}
