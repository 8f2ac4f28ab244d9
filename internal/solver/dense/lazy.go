package dense

import "sync"

// lazy is a value that is made when it is first needed, and is safe to share. A
// failure, such as a cancelled context, is not kept.
type lazy[T any] struct {
	lock  sync.Mutex
	value *T
}

func (l *lazy[T]) get(build func() (*T, error)) (*T, error) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if l.value == nil {
		value, err := build()
		if err != nil {
			return nil, err
		}
		l.value = value
	}
	return l.value, nil
}
