/* Makes keys, signs with each, and verifies the signatures. */
#include "corpus.h"
#include "include/secp256k1_preallocated.h"

/* The crate puts its version into every name. */
#define EC(name) rustsecp256k1_v0_14_##name

enum { KEYS = 4000 };

int main(void)
{
    static unsigned char signatures[KEYS][64];
    void *room = malloc(EC(context_preallocated_size)(SECP256K1_CONTEXT_NONE));
    EC(context) *context = EC(context_preallocated_create)(room, SECP256K1_CONTEXT_NONE);
    for (int i = 0; i < KEYS; i++) {
        unsigned char secret[32], message[32];
        EC(pubkey) key;
        EC(ecdsa_signature) signature;
        for (int byte = 0; byte < 32; byte++) {
            secret[byte] = random_below(255);
            message[byte] = random_below(256);
        }
        REQUIRE(EC(ec_pubkey_create)(context, &key, secret));
        REQUIRE(EC(ecdsa_sign)(context, &signature, message, secret, NULL, NULL));
        REQUIRE(EC(ecdsa_verify)(context, &signature, message, &key));
        REQUIRE(EC(ecdsa_signature_serialize_compact)(context, signatures[i], &signature));
    }
    report("signatures", 0, (char *)signatures, sizeof signatures);
    return 0;
}
