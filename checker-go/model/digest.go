package model

import (
	"hash/maphash"
	"math"
	"reflect"
)

// digestDepth also ends a cycle.
const digestDepth = 8

// A digester takes the fingerprint of what a Go value holds.
type digester struct {
	followsPointers bool
	// partial says that something was left out, so that values may differ though
	// their fingerprints do not.
	partial bool
}

// ownDigest leaves out what the value's parts point to, since that may be shared
// and rightly change, as a cache does.
func ownDigest(v any) Fingerprint {
	return new(digester).digest(reflect.Indirect(reflect.ValueOf(v)), digestDepth)
}

func (d *digester) digest(v reflect.Value, depth int) (f Fingerprint) {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		return fingerprintOfText(v.String())
	case kind == reflect.Bool && v.Bool():
		return f.Then(1)
	case kind == reflect.Bool, kind == reflect.Invalid:
	case v.CanInt():
		return f.Then(uint64(v.Int()))
	case v.CanUint():
		return f.Then(v.Uint())
	case v.CanFloat():
		return f.Then(math.Float64bits(v.Float()))
	case depth == 0:
		d.partial = true
	case kind == reflect.Array, kind == reflect.Struct:
		return d.digestParts(v, depth-1)
	case kind == reflect.Slice, kind == reflect.Map, kind == reflect.Interface, kind == reflect.Pointer && d.followsPointers:
		if !v.IsNil() {
			return d.digestParts(v, depth-1).Then(1)
		}
	default:
		d.partial = true
	}
	return f
}

func (d *digester) digestParts(v reflect.Value, depth int) (f Fingerprint) {
	switch v.Kind() {
	case reflect.Pointer:
		return d.digest(v.Elem(), depth)
	case reflect.Interface:
		// Two types can have one name, so only the language's own are known by it.
		t := v.Elem().Type()
		d.partial = d.partial || t.Name() == "" || t.PkgPath() != ""
		return d.digest(v.Elem(), depth).Then(uint64(t.Kind()))
	case reflect.Map:
		// A pointer as a key stands for its address.
		keys := digester{}
		for entry := v.MapRange(); entry.Next(); {
			f = f.Plus(keys.digest(entry.Key(), depth).followedBy(d.digest(entry.Value(), depth)))
		}
		d.partial = d.partial || keys.partial
	case reflect.Struct:
		for i := range v.NumField() {
			f = f.followedBy(d.digest(v.Field(i), depth))
		}
	default:
		for i := range v.Len() {
			f = f.followedBy(d.digest(v.Index(i), depth))
		}
	}
	return f
}

func (f Fingerprint) followedBy(g Fingerprint) Fingerprint { return f.Then(g[0]).Then(g[1]) }

// textSeeds differ from run to run, so a fingerprint must steer no choice.
var textSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func fingerprintOfText(text string) Fingerprint {
	return Fingerprint{maphash.String(textSeeds[0], text), maphash.String(textSeeds[1], text)}
}
