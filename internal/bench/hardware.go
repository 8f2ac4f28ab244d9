package main

import (
	"fmt"
	"os"
	"regexp"
	"runtime"

	"github.com/gcvselect/gcvselect/internal/memory"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

func hardware() string {
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // absent except on Linux
	if m := regexp.MustCompile(`(?m)^model name\s*:\s*(.*\S)`).FindSubmatch(info); m != nil {
		processor = string(m[1])
	}
	return fmt.Sprintf("%s, %d cores, %s of memory; %s on %s/%s, with the %s kernel.", processor, runtime.GOMAXPROCS(0),
		memory.Format(float64(memory.Limit(0))*4/3), runtime.Version(), runtime.GOOS, runtime.GOARCH, kernel.Name())
}
