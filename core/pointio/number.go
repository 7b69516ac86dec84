package pointio

import (
	"encoding/binary"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// lazily compiles a pattern at its first use, to keep the library quick to load.
func lazily(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

var (
	failedCell = lazily(`^(#(N/A|NV|DIV/0!|VALUE!|WERT!|REF!|NAME\?|NUM!|NULL!)|#{3,}[,;\t ]+[-+]?\d[-+\d.,;\t eE]*(\n|$))`)
	// Fortran writes D for E, and no letter before an exponent of three digits.
	plainNumber = lazily(`^([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d+))?$|^([-+]?\d*\.\d+)([-+]\d{3})$`)
	grouped     = lazily(`^[-+]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?$`)
	// mayBeGrouped matches a number whose one mark could be either kind.
	mayBeGrouped = lazily(`^[-+−]?[1-9]\d{0,2}[.,]\d{3}$`)
)

// notation is how a file writes numbers.
type notation struct {
	mark byte // the decimal mark
	// groups says that the other of "." and "," separates thousands.
	groups bool
}

// parse reads a finite number in any spelling that the notation allows.
func (n notation) parse(field string) (float64, bool) {
	if v, used := n.scan([]byte(field + "\n")); used == len(field) {
		return v, true
	}
	if len(field) > 400 || !strings.ContainsAny(field, "0123456789") {
		return 0, false
	}
	field = strings.Map(func(r rune) rune {
		switch r {
		case rune(n.mark):
			return '.'
		case '.', ',':
			if !n.groups {
				return '?'
			}
			return '_'
		case ' ', '\u00a0', '\u2009', '\u202f', '\'', '’':
			return '_'
		case '_':
			return '?'
		case '−', '–':
			return '-'
		}
		return r
	}, field)
	if grouped().MatchString(field) {
		field = strings.ReplaceAll(field, "_", "")
	}
	parts := plainNumber().FindStringSubmatch(field)
	if parts == nil || n.mark == ',' && strings.HasSuffix(field, ".") {
		return 0, false
	}
	field = parts[1] + parts[3]
	if exponent := parts[2] + parts[4]; exponent != "" {
		field += "e" + exponent
	}
	v, err := strconv.ParseFloat(field, 64)
	return v, err == nil
}

// isNumber reports whether field is a number in some notation.
func isNumber(field string) bool {
	if _, ok := (notation{'.', true}).parse(field); ok {
		return true
	}
	_, ok := notation{',', true}.parse(field)
	return ok
}

// isMissing reports whether field is one of the usual signs for no value.
func isMissing(field string) bool {
	switch strings.ToLower(strings.TrimLeft(field, "+-")) {
	case "", "na", "n/a", "nan", "null", "none", "inf", "infinity", "?", ".", "<na>":
		return true
	}
	return failedCell().MatchString(field) || strings.Trim(field, "*") == ""
}

// powersOfFive holds those that fit in 63 bits.
var powersOfFive = func() (p [28]uint64) {
	p[0] = 1
	for i := range p[1:] {
		p[i+1] = 5 * p[i]
	}
	return p
}()

// powersOfTen holds those that a float64 holds exactly.
var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22}

// digitsAt returns eight bytes less '0' each, and a word whose lowest set bit is
// the top bit of the first byte that is no digit.
func digitsAt(text []byte) (w, stop uint64) {
	w = binary.LittleEndian.Uint64(text) ^ 0x3030303030303030
	return w, (w | (w + 0x7676767676767676)) & 0x8080808080808080
}

// scanShort is scan for one to seven digits on each side of the mark, and no
// exponent; it leaves other numbers to scan. The count of digits costs it no branch.
func (n notation) scanShort(text *[32]byte) (v float64, used int) {
	sign := 0
	if text[0] == '-' {
		sign = 1
	}
	whole, stop := digitsAt(text[sign:])
	if stop == 0 || stop&0x80 != 0 {
		return 0, -1
	}
	before := bits.TrailingZeros64(stop) >> 3
	mark := (sign + before) & 15
	fraction, stop := digitsAt(text[mark+1:])
	if stop == 0 || stop&0x80 != 0 || text[mark] != n.mark {
		return 0, -1
	}
	used = (mark + 1 + bits.TrailingZeros64(stop)>>3) & 31
	if text[used]|1|0x20 == 'e' {
		return 0, -1
	}
	mantissa := 1e8*decimal(whole<<(-8*before&63)) + decimal(fraction&((stop^(stop-1))>>8))
	return float64(int64(mantissa)) / shortDivisors[sign], used
}

var shortDivisors = [2]float64{1e8, -1e8}

// decimal returns the number whose eight digits are the bytes of w, the first lowest.
func decimal(w uint64) uint64 {
	w = (w * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	w = (w * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return w * (10000<<32 + 1) >> 32
}

// scan reads a number in the common spelling from the start of text, which ends
// in \n. It returns the correctly rounded value and the bytes used, or −1 to
// leave the number to parse.
func (n notation) scan(text []byte) (v float64, used int) {
	i := 0
	if text[0] == '-' || text[0] == '+' {
		i++
	}
	start, mantissa, exponent := i, uint64(0), 0
	for ; text[i]-'0' < 10; i++ {
		mantissa = 10*mantissa + uint64(text[i]-'0')
	}
	digits := i - start
	if text[i] == n.mark {
		i++
		start = i
		if mantissa == 0 && digits <= 1 { // leading zeros are not significant
			for digits = 0; text[i] == '0'; i++ {
				digits--
			}
		}
		for ; i+8 <= len(text); i += 8 { // eight digits at once
			w, stop := digitsAt(text[i:])
			if stop != 0 {
				break
			}
			mantissa = 1e8*mantissa + decimal(w)
		}
		for ; text[i]-'0' < 10; i++ {
			mantissa = 10*mantissa + uint64(text[i]-'0')
		}
		if exponent = start - i; exponent == 0 {
			return 0, -1
		}
		digits -= exponent
	} else if digits == 0 {
		return 0, -1
	}
	if text[i]|1|0x20 == 'e' { // e, E, d or D
		sign, power := 1, 0
		if i++; text[i] == '-' {
			sign, i = -1, i+1
		} else if text[i] == '+' {
			i++
		}
		for start = i; text[i]-'0' < 10; i++ {
			power = 10*power + int(text[i]-'0')
		}
		if i == start || i > start+4 {
			return 0, -1
		}
		exponent += sign * power
	}
	if digits > 19 || exponent <= -len(powersOfFive) || exponent >= len(powersOfFive) {
		return n.scanLong(text[:i])
	}
	if mantissa < 1<<53 && uint(-exponent) < uint(len(powersOfTen)) {
		v = float64(int64(mantissa)) / powersOfTen[-exponent] // Both are exact, so only the quotient is rounded.
	} else {
		v = scale(mantissa, exponent)
	}
	if text[0] == '-' {
		v = -v
	}
	return v, i
}

// scanLong reads a number with too many digits, or too large an exponent, for scale.
func (n notation) scanLong(text []byte) (v float64, used int) {
	plain := append(make([]byte, 0, 32), text...)
	for i, c := range plain {
		if c == n.mark {
			plain[i] = '.'
		} else if c|0x20 == 'd' {
			plain[i] = 'e'
		}
	}
	v, err := strconv.ParseFloat(string(plain), 64)
	if err != nil {
		return 0, -1
	}
	return v, len(text)
}

// scale returns m × 10ᵉ, correctly rounded, for |e| ≤ 27. It finds the leading
// 63 or 64 bits of m × 5ᵉ exactly, and sets the last if any further bit is set,
// so that the conversion to float64 is the only rounding.
func scale(m uint64, e int) float64 {
	if m == 0 {
		return 0
	}
	five := powersOfFive[max(e, -e)]
	a, b := bits.LeadingZeros64(m), bits.LeadingZeros64(five)
	m, five = m<<a, five<<b
	var leading, further uint64
	var power int
	if e < 0 {
		leading, further = bits.Div64(m>>1, m<<63, five)
		power = e - a + b - 63
	} else {
		leading, further = bits.Mul64(m, five)
		power = e - a - b + 64
	}
	half := int64(leading>>1 | leading&1 | min(further, 1))
	return float64(half) * math.Float64frombits(uint64(1023+power+1)<<52)
}
