//go:build !unix

package report

import (
	"errors"
	"io/fs"
	"os"
)

// Here descriptors have no names, and a new file takes its rights from its directory.

func isDescriptor(string) bool { return false }

func openDescriptor(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func keepOwner(*os.File, fs.FileInfo) {}
