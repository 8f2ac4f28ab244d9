//go:build !linux && !darwin && !windows

package memory

func usable() int64 { return 0 }

func processLimit() int64 { return unlimited }
