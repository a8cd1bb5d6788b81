package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// MaxDigits bounds the length of a number, and the exponent of a big decimal.
// Arithmetic on longer ones would take quadratic time.
const MaxDigits = 4096

func isDigit(c byte) bool { return c-'0' <= 9 }

func isNumber(token []byte) bool {
	if len(token) > 1 && (token[0] == '-' || token[0] == '+') {
		token = token[1:]
	}
	return len(token) > 0 && isDigit(token[0])
}

// Integer returns the value of text if it is a 64-bit integer in canonical form.
func Integer(text []byte) (int64, bool) {
	digits := text
	if len(digits) > 0 && digits[0] == '-' {
		digits = digits[1:]
	}
	if len(digits) == 0 || len(digits) > 19 || digits[0] == '0' && len(text) > 1 {
		return 0, false
	}
	var n uint64
	for _, c := range digits {
		if !isDigit(c) {
			return 0, false
		}
		n = n*10 + uint64(c-'0')
	}
	if len(digits) < len(text) {
		return -int64(n), n <= -math.MinInt64
	}
	return int64(n), n <= math.MaxInt64
}

// appendNumber keeps Clojure's four kinds of number apart, as its = does:
// integers, ratios, floats and big decimals.
func appendNumber(dst, token []byte) ([]byte, error) {
	if _, ok := Integer(token); ok {
		return append(dst, token...), nil
	}
	if len(token) > MaxDigits {
		return nil, fmt.Errorf("a number is longer than %d digits", MaxDigits)
	}
	text := string(token)
	if n, ok := parseInteger(text); ok {
		return appendInteger(dst, n), nil
	}
	if r, ok := parseRatio(text); ok {
		if r.IsInt() {
			return appendInteger(dst, r.Num()), nil
		}
		return append(dst, r.String()...), nil
	}
	if r, ok := parseDecimal(text); ok {
		places, _ := r.FloatPrec()
		if digits := r.FloatString(places); len(digits) < MaxDigits {
			return append(append(dst, digits...), 'M'), nil
		}
	}
	if f, ok := parseFloat(text); ok {
		return appendFloat(dst, f), nil
	}
	return nil, fmt.Errorf("%s is not a number", Excerpt(token))
}

func consistsOf(text, alphabet string) bool { return text != "" && strings.Trim(text, alphabet) == "" }

// parseInteger reads 7, 7N, 0x1f, 017 and 2r101.
func parseInteger(text string) (*big.Int, bool) {
	digits, base := strings.ToLower(strings.TrimSuffix(strings.TrimLeft(text, "+-"), "N")), 10
	if radix, rest, ok := strings.Cut(digits, "r"); ok {
		digits = rest
		if base, _ = strconv.Atoi(radix); base < 2 || base > 36 {
			return nil, false
		}
	} else if rest, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, base = rest, 16
	} else if digits[0] == '0' {
		base = 8
	}
	n, ok := new(big.Int).SetString(digits, base)
	if !ok || strings.ContainsAny(digits, "+-") || n.BitLen() > 3*MaxDigits {
		return nil, false
	}
	if text[0] == '-' {
		n.Neg(n)
	}
	return n, true
}

func appendInteger(dst []byte, n *big.Int) []byte {
	if dst = n.Append(dst, 10); !n.IsInt64() {
		dst = append(dst, 'N')
	}
	return dst
}

func parseRatio(text string) (*big.Rat, bool) {
	above, below, _ := strings.Cut(text, "/")
	if !consistsOf(below, "0123456789") {
		return nil, false
	}
	numerator, ok := new(big.Int).SetString(above, 10)
	denominator, _ := new(big.Int).SetString(below, 10)
	if !ok || denominator.Sign() == 0 {
		return nil, false
	}
	return new(big.Rat).SetFrac(numerator, denominator), true
}

const floatAlphabet = "0123456789+-.eE"

func parseDecimal(text string) (*big.Rat, bool) {
	text, ok := strings.CutSuffix(text, "M")
	if !ok || !consistsOf(text, floatAlphabet) {
		return nil, false
	}
	if e := strings.IndexAny(text, "eE"); e >= 0 {
		if n, err := strconv.Atoi(text[e+1:]); err != nil || n < -MaxDigits || n > MaxDigits {
			return nil, false
		}
	}
	return new(big.Rat).SetString(text)
}

func parseFloat(text string) (float64, bool) {
	if !consistsOf(text, floatAlphabet) || !strings.ContainsAny(text, ".eE") {
		return 0, false
	}
	f, err := strconv.ParseFloat(text, 64)
	return f, err == nil || errors.Is(err, strconv.ErrRange)
}

func appendFloat(dst []byte, f float64) []byte {
	switch {
	case f == 0: // -0.0 equals 0.0
		return append(dst, "0.0"...)
	case math.IsInf(f, 1):
		return append(dst, "##Inf"...)
	case math.IsInf(f, -1):
		return append(dst, "##-Inf"...)
	case math.Abs(f) < 1e-6 || math.Abs(f) >= 1e21:
		return strconv.AppendFloat(dst, f, 'e', -1, 64)
	}
	start := len(dst)
	if dst = strconv.AppendFloat(dst, f, 'f', -1, 64); bytes.IndexByte(dst[start:], '.') < 0 {
		dst = append(dst, ".0"...)
	}
	return dst
}
