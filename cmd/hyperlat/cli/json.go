package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"hyperlat/core/ops"
	"hyperlat/internal/blocking"
)

// jsonFormat is the version of the JSON that commands print. JSON without one has version 1.
const jsonFormat = 1

// printJSON writes a result as one object, which opens with its format.
func printJSON(w io.Writer, result any) error {
	text, err := ops.Marshal(result)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(text, []byte(`{"format":`)) {
		text = fmt.Appendf(nil, `{"format":%d,%s`, jsonFormat, text[1:])
	}
	_, err = w.Write(append(text, '\n'))
	return err
}

func isJSON(text string) bool {
	return strings.HasPrefix(strings.TrimSpace(text), "{") || strings.HasSuffix(strings.ToLower(text), ".json")
}

// decodeJSON reads into v, strictly, text itself or the file that it names.
func (a *app) decodeJSON(text string, v any) error {
	const most = 256 << 20
	data := []byte(text)
	if !strings.HasPrefix(strings.TrimSpace(text), "{") {
		file, err := blocking.OpenFile(a.ctx, text, os.O_RDONLY)
		if err != nil {
			return err
		}
		defer file.Close()
		a.inputs = append(a.inputs, text)
		data, err = io.ReadAll(io.LimitReader(blocking.Reader(a.ctx, file), most))
		if err != nil {
			return err
		}
	}
	data, err := withoutFormat(bytes.TrimPrefix(data, []byte("\ufeff")))
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(v); err != nil {
		return fmt.Errorf("this is not the JSON expected, or is over %d MiB: %w", most>>20, err)
	}
	return nil
}

// withoutFormat checks and removes the format of a JSON object, if it has one.
func withoutFormat(data []byte) ([]byte, error) {
	var object map[string]json.RawMessage
	if json.Unmarshal(data, &object) != nil || object["format"] == nil {
		return data, nil
	}
	var format int
	if json.Unmarshal(object["format"], &format) != nil || format < 1 || format > jsonFormat {
		return nil, fmt.Errorf("this JSON has the format %.20s, and this hyperlat reads up to %d; upgrade to open it", object["format"], jsonFormat)
	}
	delete(object, "format")
	return json.Marshal(object)
}
