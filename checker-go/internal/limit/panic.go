package limit

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// ErrInternal marks a fault of the checker, as opposed to one of its input.
var ErrInternal = errors.New("internal error")

// A Refusal is a panic that is the fault of the input, such as a user's model.
type Refusal struct{ Err error }

func (r Refusal) Error() string { return r.Err.Error() }

// Panic turns a recovered value into an ErrInternal that keeps the first stack,
// unless it is a Refusal.
func Panic(cause any) error {
	if refusal, ok := cause.(Refusal); ok {
		return refusal
	}
	if err, ok := cause.(error); ok && errors.Is(err, ErrInternal) {
		return err
	}
	return fmt.Errorf("%w: %v\n%s", ErrInternal, cause, debug.Stack())
}
