package bound

import "errors"

// A FineError refuses a bound that a clip cannot hold.
type FineError struct {
	Text string
	// Least is a bound that it can hold, in the output's units.
	Least float64
}

func (e *FineError) Error() string { return e.Text }

// Each works on a number of clips in turn, and stops at an error. After a FineError it goes
// on, to return the one that names a bound that all of them can hold.
func Each(count int, work func(n int) error) (failure error) {
	least := 0.0
	for n := range count {
		err := work(n)
		if fine, ok := errors.AsType[*FineError](err); !ok && err != nil {
			return err
		} else if ok && (failure == nil || fine.Least > least) {
			failure, least = err, fine.Least
		}
	}
	return failure
}
