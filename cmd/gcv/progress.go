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
)

// progress keeps a bar on one line of a terminal while work goes on.
type progress struct {
	evaluations atomic.Int64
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
	return cmp.Or(max(width, 0), 80)
}

// startProgress draws on w, unless its width is 0.
func startProgress(w io.Writer, width int, reading func() (string, float64)) *progress {
	p := &progress{reading: reading, stop: func() {}}
	if width == 0 {
		return p
	}
	stopped := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		start, drawn := time.Now(), 0
		for wait := progressDelay; ; wait = progressTick {
			select {
			case <-time.After(wait):
				line := []rune(p.line(time.Since(start)))
				line = line[:min(len(line), width-1)]
				drawn = max(drawn, len(line))
				_, _ = fmt.Fprintf(w, "\r%-*s", drawn, string(line)) // the work matters more than its bar
			case <-stopped:
				if drawn > 0 {
					_, _ = fmt.Fprintf(w, "\r%*s\r", drawn, "")
				}
				return
			}
		}
	})
	p.stop = sync.OnceFunc(func() {
		close(stopped)
		drawing.Wait()
	})
	return p
}

func (p *progress) count(evaluations int) { p.evaluations.Store(int64(evaluations)) }

// line fills the bar while a file is read. Other work has no known length, and
// a mark runs to and fro.
func (p *progress) line(elapsed time.Duration) string {
	const mark = "<=>"
	lap := barWidth - len(mark)
	at := int(elapsed/progressTick) % (2 * lap)
	bar, doing := strings.Repeat(" ", min(at, 2*lap-at))+mark, "working"
	if name, share := p.reading(); name != "" {
		bar, doing = strings.Repeat("=", int(share*barWidth)), fmt.Sprintf("%2d%% of %s", int(100*share), report.Printable(name))
	} else if n := p.evaluations.Load(); n > 0 {
		doing = fmt.Sprintf("choosing λ: evaluation %d", n)
	}
	return fmt.Sprintf("[%-*s] %s  %s", barWidth, bar, elapsed.Truncate(time.Second), doing)
}
