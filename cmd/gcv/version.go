package main

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/gcvselect/gcvselect/internal/flags"
)

var versionCommand = flags.Command{
	Name:    "version",
	Summary: "print the version",
}

func version(_ context.Context, j *job) error {
	number := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		number = info.Main.Version
	}
	_, err := fmt.Fprintf(j.stdout, "gcv %s %s %s/%s\n", number, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}
