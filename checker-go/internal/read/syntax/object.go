package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// ErrIdentity says that an object was printed without what it holds.
var ErrIdentity = errors.New("shows which object it is, and not what it holds, so it cannot be compared")

func onlyIdentity(printed []byte) error { return fmt.Errorf("%s %w", Excerpt(printed), ErrIdentity) }

// withoutIdentity makes [Class text] of the [Class hash text] of an #object, for
// equal objects differ in their hash. It fails if the text does not show the contents.
func withoutIdentity(canonical []byte) (_ []byte, ok bool) {
	if canonical[0] != '[' {
		return canonical, true
	}
	parts := Elements(nil, canonical, 4)
	if len(parts) != 3 {
		return canonical, true
	}
	if _, isHash := Integer(parts[1]); !isHash {
		return canonical, true
	}
	class, text := Name(parts[0]), parts[2]
	hidden := bytes.HasPrefix(Name(text), slices.Concat(class, []byte("@"))) || showsIdentity(text) ||
		bytes.HasPrefix(class, []byte("java.nio.")) && bytes.Contains(text, []byte("[pos="))
	return fmt.Appendf(nil, "[%s %s]", parts[0], text), !hidden
}

// showsIdentity finds Java's default text, as in [B@1f and java.lang.Object@6d06d69c.
func showsIdentity(text []byte) bool {
	for word := range bytes.FieldsFuncSeq(text, func(r rune) bool { return bytes.ContainsRune([]byte(` ",<>(){}]=`), r) }) {
		class, hash, _ := bytes.Cut(word, []byte("@"))
		if consistsOf(string(hash), "0123456789abcdef") && len(hash) <= 8 && (bytes.HasPrefix(class, []byte("[")) || len(hash) >= 6) {
			return true
		}
	}
	return false
}
