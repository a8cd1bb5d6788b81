package model

// A Fingerprint is a 128-bit hash.
type Fingerprint [2]uint64

// Then hashes a sequence: f is that of its start, and n comes next.
func (f Fingerprint) Then(n uint64) Fingerprint {
	low := mix(f[0] + n + 0x9e3779b97f4a7c15)
	high := mix(f[1] + low ^ n*0xd6e8feb86659fd93)
	return Fingerprint{mix(low + high), high}
}

// Plus hashes a multiset: f is that of some members, and g that of the rest.
func (f Fingerprint) Plus(g Fingerprint) Fingerprint { return Fingerprint{f[0] + g[0], f[1] + g[1]} }

// Minus undoes Plus.
func (f Fingerprint) Minus(g Fingerprint) Fingerprint { return Fingerprint{f[0] - g[0], f[1] - g[1]} }

func fingerprintOf[N ~int64 | ~int](n N) Fingerprint { return Fingerprint{}.Then(uint64(n)) }

// mix is the finalizer of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
