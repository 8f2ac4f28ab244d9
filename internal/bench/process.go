package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// readings are the numbers in the JSON object that a process printed, and two
// about the process itself.
type readings map[string]float64

const (
	wallSeconds = "wall seconds"
	peakBytes   = "peak bytes"
)

// of returns a reading, or NaN if it was not taken.
func (r readings) of(name string) float64 {
	if v, ok := r[name]; ok {
		return v
	}
	return math.NaN()
}

// output runs cmd. Its error quotes the end of what the process complained of.
func output(cmd *exec.Cmd) ([]byte, error) {
	const quotedWords = 40
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		words := strings.Fields(complaints.String())
		return nil, fmt.Errorf("%w: %s", err, strings.Join(words[max(0, len(words)-quotedWords):], " "))
	}
	return out, nil
}

// measure returns the readings of the fastest of so many runs, or those of an
// earlier round where they are lower.
func (b *bench) measure(runs int, program string, args ...string) (readings, error) {
	key := fmt.Sprint(runs, b.env, program, args)
	if b.current[key] {
		return b.readings[key], nil
	}
	var best readings
	for range runs {
		cmd := exec.CommandContext(b.ctx, program, args...)
		cmd.Env = append(cmd.Environ(), b.env...)
		r, err := measureOnce(cmd)
		if err != nil {
			return nil, err
		}
		if best == nil || r[wallSeconds] < best[wallSeconds] {
			best = r
		}
	}
	for name, earlier := range b.readings[key] {
		best[name] = min(best[name], earlier)
	}
	b.readings[key] = best
	b.current[key] = true
	return best, nil
}

// measureOnce runs cmd, which must print a JSON object. Fields that are not
// numbers are passed over.
func measureOnce(cmd *exec.Cmd) (readings, error) {
	forgetPeak()
	start := time.Now()
	out, err := output(cmd)
	if err != nil {
		return nil, err
	}
	r := readings{wallSeconds: time.Since(start).Seconds(), peakBytes: peakMemory(cmd.ProcessState)}

	var fields map[string]json.RawMessage
	if err := json.Unmarshal(out, &fields); err != nil {
		return nil, err
	}
	for name, text := range fields {
		if v, err := strconv.ParseFloat(string(text), 64); err == nil {
			r[name] = v
		}
	}
	return r, nil
}

// peer runs a program of peers/, which times itself.
func (b *bench) peer(name string, args ...string) readings {
	launcher := filepath.Join(b.root, "internal", "bench", "peers", "run")
	r, err := b.measure(1, launcher, append([]string{name}, args...)...)
	if err != nil {
		b.note("`%s` did not run (%v). `internal/bench/peers/run` lists what the peers need.", name, err)
	}
	return r
}

// A program is a main package of this module, and the tags to build it with.
type program struct{ path, tags string }

var (
	command     = program{"./cmd/gcv", ""}
	probe       = program{"./internal/bench/probe", ""}
	pureCommand = program{command.path, "purego"}
	pureProbe   = program{probe.path, "purego"}
)

// ours builds p if it has not yet, and measures it.
func (b *bench) ours(p program, runs int, args ...string) readings {
	binary := b.file(filepath.Base(p.path)+p.tags+".exe", func(path string) error {
		cmd := exec.CommandContext(b.ctx, "go", "build", "-tags", p.tags, "-o", path, p.path)
		cmd.Dir = b.root
		_, err := output(cmd)
		return err
	})
	r, err := b.measure(runs, binary, args...)
	if err != nil {
		b.fail(fmt.Sprintf("`%s %s`", filepath.Base(p.path), strings.Join(args, " ")), err)
	}
	return r
}

func moduleRoot(ctx context.Context) (string, error) {
	const module = "github.com/gcvselect/gcvselect"
	out, err := output(exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", module))
	return strings.TrimSpace(string(out)), err
}
