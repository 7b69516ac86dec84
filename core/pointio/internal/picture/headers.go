package picture

import "bytes"

// The libraries that decode PNG, JPEG and BMP pass over what these functions find.

// pngChunk returns the data of a chunk that comes before a PNG file's pixels, or nil.
func pngChunk(content []byte, name string) []byte {
	const frame = 12 // the length, the name and the checksum
	rest, isPNG := bytes.CutPrefix(content, []byte(pngMagic))
	for isPNG && len(rest) >= frame && string(rest[4:8]) != "IDAT" {
		length := min(word(rest, 4, true), uint64(len(rest)-frame))
		if string(rest[4:8]) == name {
			return rest[8:][:length]
		}
		rest = rest[frame+length:]
	}
	return nil
}

func pngDensities(content []byte) (x, y uint64) {
	if data := pngChunk(content, "pHYs"); len(data) >= 8 {
		return word(data, 4, true), word(data[4:], 4, true)
	}
	return 0, 0
}

func jpegDensities(content []byte) (x, y uint64) {
	if len(content) >= 18 && string(content[6:11]) == "JFIF\x00" {
		return word(content[14:], 2, true), word(content[16:], 2, true)
	}
	return 0, 0
}

func bmpDensities(content []byte) (x, y uint64) {
	if len(content) >= 46 {
		return word(content[38:], 4, false), word(content[42:], 4, false)
	}
	return 0, 0
}
