/* Encodes a made-up tune as speech and as music, and decodes it again. */
#include "corpus.h"
#include "opus.h"

enum { RATE = 48000, FRAME = RATE / 50, FRAMES = 700, LARGEST_PACKET = 1500 };

/* Three voices of sawtooth waves that change their notes, over some noise. */
static void make_tune(opus_int16 *samples)
{
    uint32_t phases[3] = {0}, steps[3] = {0};
    for (int i = 0; i < FRAMES * FRAME; i++) {
        int fade = 8192 - i % 8192, sum = 0;
        if (fade == 8192)
            steps[i / 8192 % 3] = 9000000 + random_below(50000000);
        for (int voice = 0; voice < 3; voice++)
            sum += (int)((phases[voice] += steps[voice]) >> 20) - 2048;
        samples[2 * i] = sum * fade / 4096 + (int)random_below(200);
        samples[2 * i + 1] = (int)(phases[0] >> 19) - 4096 + sum / 2;
    }
}

int main(void)
{
    static const struct { const char *name; int application, bit_rate; } runs[] = {
        {"speech", OPUS_APPLICATION_VOIP, 20000},
        {"music", OPUS_APPLICATION_AUDIO, 128000},
    };
    static opus_int16 tune[2 * FRAMES * FRAME], restored[2 * FRAMES * FRAME];
    static unsigned char packets[FRAMES * LARGEST_PACKET];
    make_tune(tune);
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
        OpusEncoder *encoder = opus_encoder_create(RATE, 2, runs[i].application, NULL);
        OpusDecoder *decoder = opus_decoder_create(RATE, 2, NULL);
        size_t used = 0;
        REQUIRE(encoder && decoder && opus_encoder_ctl(encoder, OPUS_SET_BITRATE(runs[i].bit_rate)) == OPUS_OK);
        if (runs[i].application == OPUS_APPLICATION_VOIP)
            REQUIRE(opus_encoder_ctl(encoder, OPUS_SET_SIGNAL(OPUS_SIGNAL_VOICE)) == OPUS_OK);
        for (int at = 0; at < 2 * FRAMES * FRAME; at += 2 * FRAME) {
            int size = opus_encode(encoder, tune + at, FRAME, packets + used, LARGEST_PACKET);
            REQUIRE(size > 0 && opus_decode(decoder, packets + used, size, restored + at, FRAME, 0) == FRAME);
            used += size;
        }
        report(runs[i].name, runs[i].bit_rate, (char *)packets, used);
        report("decoded", runs[i].bit_rate, (char *)restored, sizeof restored);
        opus_encoder_destroy(encoder);
        opus_decoder_destroy(decoder);
    }
    return 0;
}
