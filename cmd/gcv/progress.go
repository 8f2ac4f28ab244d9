package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/gcvselect/gcvselect/internal/output/report"
)

const (
	progressDelay = 500 * time.Millisecond // shorter work shows nothing
	progressTick  = 100 * time.Millisecond
	barWidth      = 24
	usualWidth    = 80 // of a terminal that does not tell its own
)

// progress keeps a bar on one line of a terminal while work goes on.
type progress struct {
	evaluations atomic.Int64
	steps       atomic.Int64 // of the iterative solver
	reading     func() (name string, share float64)

	// stop clears the line. It may be called again, and from any goroutine.
	stop func()
}

// terminalWidth returns 0 if w is not a terminal.
func terminalWidth(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0
	}
	width, _, _ := term.GetSize(int(file.Fd())) // 0 if it is not known
	return cmp.Or(max(width, 0), usualWidth)
}

// startProgress draws on w, unless its width is 0.
func startProgress(w io.Writer, width int, reading func() (string, float64)) *progress {
	p := &progress{reading: reading, stop: func() {}}
	if width == 0 {
		return p
	}
	stopped := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() { p.draw(w, width, stopped) })
	p.stop = sync.OnceFunc(func() {
		close(stopped)
		drawing.Wait()
	})
	return p
}

// draw redraws the line at every tick, and clears it when stopped is closed.
func (p *progress) draw(w io.Writer, width int, stopped <-chan struct{}) {
	start := time.Now()
	longest := 0 // of the lines so far, which each new one must cover
	for wait := progressDelay; ; wait = progressTick {
		select {
		case <-time.After(wait):
			line := []rune(p.line(time.Since(start)))
			line = line[:min(len(line), width-1)]
			longest = max(longest, len(line))
			_, _ = fmt.Fprintf(w, "\r%-*s", longest, string(line)) // the work matters more than its bar
		case <-stopped:
			if longest > 0 {
				_, _ = fmt.Fprintf(w, "\r%*s\r", longest, "")
			}
			return
		}
	}
}

func (p *progress) count(evaluations int) { p.evaluations.Store(int64(evaluations)) }

func (p *progress) countSteps(steps int) { p.steps.Store(int64(steps)) }

// line fills the bar while a file is read. Other work has no known length.
func (p *progress) line(elapsed time.Duration) string {
	name, share := p.reading()
	evaluations := p.evaluations.Load()
	steps := p.steps.Load()
	bar := runningMark(elapsed)
	doing := "working"
	switch {
	case name != "":
		bar = strings.Repeat("=", int(share*barWidth))
		doing = fmt.Sprintf("%2d%% of %s", int(100*share), report.Printable(name))
	case steps > 0:
		doing = fmt.Sprintf("iterating: step %d, evaluation %d", steps, evaluations)
	case evaluations > 0:
		doing = fmt.Sprintf("choosing λ: evaluation %d", evaluations)
	}
	return fmt.Sprintf("[%-*s] %s  %s", barWidth, bar, elapsed.Truncate(time.Second), doing)
}

// runningMark returns a bar in which a mark runs to and fro, a column a tick.
func runningMark(elapsed time.Duration) string {
	const mark = "<=>"
	const oneWay = barWidth - len(mark)
	travelled := int(elapsed/progressTick) % (2 * oneWay)
	return strings.Repeat(" ", min(travelled, 2*oneWay-travelled)) + mark
}
