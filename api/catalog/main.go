// Command catalog prints what core/ops offers, as JSON.
package main

import (
	"context"
	"log"
	"os"

	"hyperlat/core/ops"
)

func main() {
	text, _, err := ops.Run(context.Background(), "catalog", nil, nil)
	if err == nil {
		_, err = os.Stdout.Write(text)
	}
	if err != nil {
		log.Fatal(err)
	}
}
