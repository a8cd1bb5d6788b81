package simulate

import (
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
)

// staleValue is the repeated value that StaleRead returns.
const staleValue = 0

// registers is the workload of reads, writes, CAS and deletes.
type registers struct {
	*run
	// newest has the value last stored in each key. A CAS on unique values
	// expects it, because a guess would never hit.
	newest []history.Value
}

func (r registers) choose(req *request) {
	kind := r.IntN(r.Mix.Reads + r.Mix.Writes + r.Mix.CAS + r.Mix.Removes)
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
	if kind >= r.Mix.Reads+r.Mix.Writes+r.Mix.CAS {
		req.call.Kind, req.call.Wrote = history.Delete, history.Nil
		return
	}
	req.call.Kind, req.call.Read = history.CAS, r.newest[req.key]
	if r.Values > 0 {
		req.call.Read = history.Int(r.Int64N(int64(r.Values)))
	}
}

func (r registers) write(value int) history.Call {
	r.updates++
	call := history.Call{Kind: history.Write, Wrote: history.Int(int64(value))}
	if r.Tags {
		call.WroteTag = history.Int(int64(r.updates))
	}
	return call
}

func (r registers) apply(req *request) {
	copyOfKey := r.store.open(req.client, req.key, req.call.Kind, r.now)
	if req.call.Kind.Reads() {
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
	r.put(req, copyOfKey, version{value: req.call.Wrote, tag: req.call.WroteTag})
	r.newest[req.key] = req.call.Wrote
}

// present turns what a store holds into a client's result. Siblings become a
// set, which has no tag.
func (r registers) present(versions []version) (value, tag history.Value) {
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
	return r.parse("#{" + strings.Join(members, " ") + "}"), history.Nil
}

func (r registers) readFinally(client, key int) {
	r.alone(&request{client: client, key: key, call: history.Call{Final: true}}, r.apply)
}

func (r registers) readStale() {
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
