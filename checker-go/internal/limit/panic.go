package limit

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// ErrInternal marks a fault of the checker, as opposed to one of its input.
var ErrInternal = errors.New("internal error")

// Panic turns a recovered value into an ErrInternal that keeps the first stack.
func Panic(cause any) error {
	if err, ok := cause.(error); ok && errors.Is(err, ErrInternal) {
		return err
	}
	return fmt.Errorf("%w: %v\n%s", ErrInternal, cause, debug.Stack())
}
