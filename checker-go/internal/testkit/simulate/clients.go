package simulate

import (
	"container/heap"
	"math/rand/v2"
	"time"

	"sop.example/sop/checker-go/history"
)

const (
	oneWay   = time.Millisecond
	thinking = 200 * time.Microsecond
	patience = 10 * time.Millisecond
	lateness = 50 * time.Millisecond
)

// A request is one operation on its way through the phases.
type request struct {
	client, key int
	id          int
	call        history.Call
	result      history.Result
	argument    int64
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

// A workload is what clients of one data type ask, and how a store answers.
type workload interface {
	// choose decides what a client asks for next.
	choose(*request)
	apply(*request)
	readFinally(client, key int)
	readStale()
}

type run struct {
	Config
	dice
	workload workload
	store    store
	builder  *history.Builder
	agenda   agenda
	now      time.Duration
	// processes has each client's current process.
	processes        []int64
	invoked, updates int
}

func newRun(config Config) *run {
	r := &run{
		Config:  config,
		dice:    dice{rand.New(rand.NewPCG(config.Seed, 0x50b))},
		builder: history.NewBuilder(config.Keys > 1),
	}
	r.store, r.workload = newStore(config, r.dice), objects{r}
	if config.Model == "register" {
		r.workload = registers{r, make([]history.Value, config.Keys)}
	}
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
				e.key, e.timesOut = r.IntN(r.Keys), r.Float64() < r.Timeouts
				r.workload.choose(e.request)
				r.invoke(e.request)
				r.send(e.request)
			}
		case apply:
			r.workload.apply(e.request)
			if !e.timesOut {
				r.after(r.delay(oneWay), complete, e.request)
			}
		case complete:
			r.complete(e.request)
			r.after(r.delay(thinking), invoke, &request{client: e.client})
		}
	}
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

// put stores an update, unless it is the one that the fault strikes.
func (r *run) put(req *request, copyOfKey replicaOfKey, v version) {
	times := 1
	if r.Fault != "" && !req.timesOut && 2*r.invoked > r.Operations {
		times, r.Fault = map[Fault]int{LostUpdate: 0, RepeatedUpdate: 2}[r.Fault], ""
	}
	for range times {
		copyOfKey.put(v)
	}
}

func (r *run) parse(text string) history.Value {
	value, err := r.builder.Values().Parse(text)
	must(err)
	return value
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

// must stops at an error that only a fault in this package can cause.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
