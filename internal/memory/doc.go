// Package memory says how much memory work may use, so that it can be refused
// before the system kills it.
//
//	memory.go     the limit, and sizes as people read them
//	cgroup.go     the limit of a Linux control group
//	system_*.go   what each operating system says
package memory
