package simulate

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/plain"
)

// kindsOf has each type's operation for Mix.Reads, Mix.Writes and Mix.Removes.
var kindsOf = map[string][3]history.Kind{
	"set":             {history.Read, history.Add, history.Remove},
	"counter":         {history.Read, history.Add, history.Add},
	"list":            {history.Read, history.Append, history.Append},
	"string":          {history.Read, history.Append, history.Write},
	"queue":           {history.Dequeue, history.Enqueue, history.Dequeue},
	"unordered-queue": {history.Dequeue, history.Enqueue, history.Dequeue},
	"mutex":           {history.Release, history.Acquire, history.Release},
}

// objects is the workload of every type but the register.
type objects struct{ *run }

func (r objects) choose(req *request) {
	kinds, argument := kindsOf[r.Model], r.newArgument()
	if r.Model == "counter" {
		argument = 1 + r.Int64N(int64(cmp.Or(r.Values, 5)))
	} else if r.Values > 0 {
		argument = plain.FirstDistinct + r.Int64N(int64(r.Values))
	}
	switch share := r.IntN(r.Mix.Reads + r.Mix.Writes + r.Mix.Removes); {
	case share < r.Mix.Reads:
		r.ask(req, kinds[0], 0)
	case share < r.Mix.Reads+r.Mix.Writes:
		r.ask(req, kinds[1], argument)
	case r.Model == "counter":
		r.ask(req, kinds[2], -argument)
	case r.Model == "set" && r.Values == 0:
		r.ask(req, kinds[2], max(plain.FirstDistinct, argument-1-r.Int64N(int64(10*r.Keys))))
	default:
		r.ask(req, kinds[2], argument)
	}
	if r.StaleRead && req.timesOut && req.call.Kind == history.Release {
		req.call.Kind = history.Acquire
	}
}

func (r objects) newArgument() int64 { return int64(plain.FirstDistinct + r.Values + r.updates) }

func (r objects) ask(req *request, kind history.Kind, argument int64) *request {
	if !kind.Reads() {
		r.updates++
	}
	req.call.Kind, req.call.Wrote, req.argument = kind, plain.Argument(r.builder.Values(), r.Model, argument), argument
	return req
}

func (r objects) apply(req *request) {
	copyOfKey, effect := r.store.open(req.client, req.key, req.call.Kind, r.now), plain.Update{Kind: req.call.Kind, Argument: req.argument}
	switch req.call.Kind {
	case history.Read:
		req.result.Read = r.parse(copyOfKey.state().EDN())
		return
	case history.Dequeue:
		items := copyOfKey.state().Items
		if len(items) == 0 {
			return
		}
		if effect.Argument = items[0]; r.Model == "unordered-queue" {
			effect.Argument = items[r.IntN(len(items))]
		}
		req.result.Read = history.Int(effect.Argument)
	case history.Acquire, history.Release:
		if held := len(copyOfKey.state().Items) > 0; held != (req.call.Kind == history.Release) {
			req.result.Outcome = history.Failed
			return
		}
	}
	r.put(req, copyOfKey, version{effect: effect})
}

func (r objects) readFinally(client, key int) {
	switch kindsOf[r.Model][0] {
	case history.Read:
		r.alone(&request{client: client, key: key, call: history.Call{Final: true}}, r.apply)
	case history.Dequeue:
		r.alone(&request{client: client, key: key, call: history.Call{Kind: history.Dequeue, Drain: true}}, r.drain)
		r.store.settle()
	}
}

func (r objects) drain(req *request) {
	copyOfKey := r.store.open(req.client, req.key, history.Dequeue, r.now)
	state := copyOfKey.state()
	req.result.Read = r.parse(state.EDN())
	for _, element := range slices.Clone(state.Items) {
		copyOfKey.put(version{effect: plain.Update{Kind: history.Dequeue, Argument: element}})
	}
}

// readStale ends with a reader that sees the state as it was before the last update.
func (r objects) readStale() {
	kinds, argument := kindsOf[r.Model], r.newArgument()
	if r.Model == "counter" {
		argument = 2 * int64(r.Operations+1) * int64(cmp.Or(r.Values, 5)) // more than all timeouts could make up
	}
	stale := &request{client: r.Clients - 1, call: history.Call{Kind: kinds[0]}}
	answer := func(result history.Value) func(*request) { return func(req *request) { req.result.Read = result } }
	switch kinds[0] {
	case history.Read:
		before := answer(r.parse(r.store.open(0, 0, history.Read, r.now).state().EDN()))
		r.alone(r.ask(&request{}, kinds[1], argument), r.apply)
		r.alone(stale, before)
	case history.Dequeue:
		r.readFinally(0, 0)
		r.alone(r.ask(&request{}, history.Enqueue, argument), r.apply)
		r.alone(r.ask(&request{}, history.Dequeue, 0), answer(history.Int(argument)))
		r.alone(stale, answer(history.Int(argument)))
	default:
		r.alone(r.ask(&request{}, history.Release, 0), r.apply)
		r.alone(r.ask(&request{}, history.Acquire, 0), answer(history.Nil))
		r.alone(r.ask(stale, history.Acquire, 0), answer(history.Nil))
	}
}
