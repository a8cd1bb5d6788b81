package simulate

import (
	"container/heap"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"sop.example/sop/checker-go/history"
)

const (
	oneWay     = time.Millisecond
	thinking   = 200 * time.Microsecond
	patience   = 10 * time.Millisecond
	lateness   = 50 * time.Millisecond
	staleValue = 0 // the repeated value that StaleRead returns
)

// A request is one operation on its way through the phases.
type request struct {
	client, key int
	id          int
	call        history.Call
	result      history.Result
	timesOut    bool
}

type phase uint8

const (
	invoke phase = iota
	apply
	complete
)

type event struct {
	at    time.Duration
	phase phase
	*request
}

// agenda is a heap of events, earliest first.
type agenda []event

func (a *agenda) Len() int           { return len(*a) }
func (a *agenda) Less(i, j int) bool { return (*a)[i].at < (*a)[j].at }
func (a *agenda) Swap(i, j int)      { (*a)[i], (*a)[j] = (*a)[j], (*a)[i] }
func (a *agenda) Push(e any)         { *a = append(*a, e.(event)) }

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}

type run struct {
	Config
	dice
	store   store
	builder *history.Builder
	agenda  agenda
	now     time.Duration
	// processes has each client's current process.
	processes []int64
	// newest has the value last stored in each key. A CAS on unique values
	// expects it, because a guess would never hit.
	newest           []history.Value
	invoked, updates int
}

func newRun(config Config) *run {
	r := &run{
		Config:  config,
		dice:    dice{rand.New(rand.NewPCG(config.Seed, 0x50b))},
		builder: history.NewBuilder(config.Keys > 1),
		newest:  make([]history.Value, config.Keys),
	}
	r.store = newStore(config, r.dice)
	for client := range config.Clients {
		r.processes = append(r.processes, int64(client))
	}
	return r
}

func (r *run) after(delay time.Duration, phase phase, req *request) {
	heap.Push(&r.agenda, event{r.now + delay, phase, req})
}

func (r *run) drive() {
	for client := range r.Clients {
		r.after(r.delay(thinking), invoke, &request{client: client})
	}
	for len(r.agenda) > 0 {
		e := heap.Pop(&r.agenda).(event)
		r.now = e.at
		switch e.phase {
		case invoke:
			if r.invoked < r.Operations {
				r.invoked++
				r.choose(e.request)
				r.invoke(e.request)
				r.send(e.request)
			}
		case apply:
			r.apply(e.request)
			if !e.timesOut {
				r.after(r.delay(oneWay), complete, e.request)
			}
		case complete:
			r.complete(e.request)
			r.after(r.delay(thinking), invoke, &request{client: e.client})
		}
	}
}

// choose decides what a client asks for next.
func (r *run) choose(req *request) {
	req.key = r.IntN(r.Keys)
	req.timesOut = r.Float64() < r.Timeouts
	kind := r.IntN(r.Mix.Reads + r.Mix.Writes + r.Mix.CAS)
	if kind < r.Mix.Reads {
		return
	}
	value := r.updates + 1
	if r.Values > 0 {
		value = r.IntN(r.Values)
		if r.StaleRead && req.timesOut && value == staleValue {
			value = 1 + r.IntN(r.Values-1)
		}
	}
	req.call = r.write(value)
	if kind < r.Mix.Reads+r.Mix.Writes {
		return
	}
	req.call.Kind, req.call.Read = history.CAS, r.newest[req.key]
	if r.Values > 0 {
		req.call.Read = history.Int(r.Int64N(int64(r.Values)))
	}
}

func (r *run) write(value int) history.Call {
	r.updates++
	call := history.Call{Kind: history.Write, Wrote: history.Int(int64(value))}
	if r.Tags {
		call.WroteTag = history.Int(int64(r.updates))
	}
	return call
}

func (r *run) invoke(req *request) {
	req.call.Process = history.Int(r.processes[req.client])
	req.call.Key = history.Int(int64(req.key))
	req.call.Time = int64(r.now)
	id, err := r.builder.Invoke(req.call)
	must(err)
	req.id = id
}

// send decides when the store gets the request, if ever.
func (r *run) send(req *request) {
	if !req.timesOut {
		r.after(r.delay(oneWay), apply, req)
		return
	}
	r.after(patience, complete, req)
	switch r.IntN(4) {
	case 0:
		r.after(r.delay(oneWay), apply, req)
	case 1:
		r.after(r.delay(lateness), apply, req)
	}
}

func (r *run) apply(req *request) {
	copyOfKey := r.store.open(req.client, req.key, req.call.Kind, r.now)
	if req.call.Kind != history.Write {
		value, tag := r.present(copyOfKey.get())
		req.result.Read, req.result.ReadTag = value, tag
		if req.call.Kind == history.Read {
			return
		}
		if value != req.call.Read {
			req.result.Outcome, req.result.Missed = history.Failed, r.Observed
			return
		}
	}
	copyOfKey.put(version{req.call.Wrote, req.call.WroteTag})
	r.newest[req.key] = req.call.Wrote
}

// present turns what a store holds into a client's result. Siblings become a
// set, which has no tag.
func (r *run) present(versions []version) (value, tag history.Value) {
	switch len(versions) {
	case 0:
		return history.Nil, history.Nil
	case 1:
		return versions[0].value, versions[0].tag
	}
	var members []string
	for _, v := range versions {
		members = append(members, r.builder.Values().EDN(v.value))
	}
	slices.Sort(members)
	if members = slices.Compact(members); len(members) == 1 {
		return versions[0].value, history.Nil
	}
	set, err := r.builder.Values().Parse("#{" + strings.Join(members, " ") + "}")
	must(err)
	return set, history.Nil
}

func (r *run) complete(req *request) {
	result := req.result
	if req.timesOut {
		result = history.Result{Outcome: history.Indeterminate}
		r.processes[req.client] += int64(r.Clients)
	}
	result.Time = int64(r.now)
	must(r.builder.Complete(req.id, result))
}

// alone records a request that overlaps no other.
func (r *run) alone(req *request, act func(*request)) {
	r.now += thinking
	r.invoke(req)
	r.now += oneWay
	act(req)
	r.complete(req)
}

func (r *run) readEverything() {
	for client := range r.Clients {
		for key := range r.Keys {
			r.alone(&request{client: client, key: key, call: history.Call{Final: true}}, r.apply)
		}
	}
}

func (r *run) readStale() {
	value := staleValue
	if r.Values == 0 {
		value = r.updates + 1
	}
	old := r.write(value)
	r.alone(&request{call: old}, r.apply)
	r.alone(&request{call: r.write(value + 1)}, r.apply)
	r.alone(&request{client: r.Clients - 1}, func(req *request) {
		req.result.Read, req.result.ReadTag = old.Wrote, old.WroteTag
	})
}

// must stops at an error that only a fault in this package can cause.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
