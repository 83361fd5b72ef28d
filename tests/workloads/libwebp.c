/* Encodes a picture with and without loss, and decodes it. */
#include "corpus.h"
#include "src/webp/decode.h"
#include "src/webp/encode.h"

enum { WIDTH = 640, HEIGHT = 480, BYTES = 4 * WIDTH * HEIGHT };

/* Gradients, rings, flat patches and some noise, so that every kind of prediction is chosen somewhere. */
static uint8_t *make_picture(void)
{
    uint8_t *picture = malloc(BYTES), *pixel = picture;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            int ring = ((x - 300) * (x - 300) + (y - 200) * (y - 200)) / 190, patch = (x / 48 * 37 + y / 40 * 91) % 200;
            *pixel++ = x < y ? patch : x / 3 + random_below(6);
            *pixel++ = abs(ring % 400 - 200) + random_below(1 + y / 32);
            *pixel++ = (patch + x / 5 + y / 4) / 2;
            *pixel++ = 255;
        }
    }
    return picture;
}

static void decode(const char *method, int level, uint8_t *packed, size_t size, int rounds)
{
    static uint8_t restored[BYTES];
    REQUIRE(size > 0);
    for (int round = 0; round < rounds; round++)
        REQUIRE(WebPDecodeRGBAInto(packed, size, restored, BYTES, 4 * WIDTH));
    report(method, level, (char *)packed, size);
    report("decoded", level, (char *)restored, BYTES);
    WebPFree(packed);
}

int main(void)
{
    uint8_t *picture = make_picture(), *packed;
    size_t size;
    for (int quality = 20; quality < 100; quality += 10) {
        size = WebPEncodeRGBA(picture, WIDTH, HEIGHT, 4 * WIDTH, quality, &packed);
        decode("lossy", quality, packed, size, 8);
    }
    size = WebPEncodeLosslessRGBA(picture, WIDTH, HEIGHT, 4 * WIDTH, &packed);
    decode("lossless", 0, packed, size, 16);
    return 0;
}
