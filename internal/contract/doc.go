// Package contract holds only tests, which pin what users depend on against the
// files in testdata: the exported API, the command's flags and its JSON fields.
// A line may be added to those files, but once released it stays. To add:
//
//	go test ./internal/contract -update
package contract
