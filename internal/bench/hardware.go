package main

import (
	"fmt"
	"os"
	"regexp"
	"runtime"

	"github.com/gcvselect/gcvselect/internal/memory"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// hardware describes the machine and the build, in a sentence.
func hardware() string {
	physical := float64(memory.Limit(0)) * 4 / 3 // the default limit is three quarters of it
	return fmt.Sprintf("%s, %d cores, %s of memory; %s on %s/%s, with the %s kernel.",
		processor(), runtime.GOMAXPROCS(0), memory.Format(physical),
		runtime.Version(), runtime.GOOS, runtime.GOARCH, kernel.Name())
}

// processor returns the model's name, or else the architecture's.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // absent except on Linux
	match := regexp.MustCompile(`(?m)^model name\s*:\s*(.*\S)`).FindSubmatch(info)
	if match == nil {
		return runtime.GOARCH
	}
	return string(match[1])
}
