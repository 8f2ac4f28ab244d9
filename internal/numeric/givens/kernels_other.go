//go:build !amd64 || purego

package givens

func vectorKernels() []kernels { return nil }
