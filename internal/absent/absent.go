// Package absent finds the nil pointer that a caller can pass where an interface is expected.
package absent

import "reflect"

// Is reports whether an interface value is nil, or holds a nil pointer of any type.
func Is[Interface any](v Interface) bool {
	value := reflect.ValueOf(v)
	return !value.IsValid() || value.Kind() == reflect.Pointer && value.IsNil()
}
