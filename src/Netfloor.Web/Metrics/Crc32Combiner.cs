namespace Netfloor.Web.Metrics;

/// <summary>Computes the CRC-32 of two concatenated byte sequences from their own CRCs, without the bytes.</summary>
/// <remarks>
/// A CRC is the remainder of a polynomial over GF(2). Appending n bytes multiplies the first remainder by x^(8n), so
/// crc(A + B) = crc(A) * x^(8n) xor crc(B), modulo the generator polynomial. In gzip's bit order, the highest bit of
/// a number is the coefficient of x^0 and the lowest bit is the coefficient of x^31.
/// </remarks>
internal static class Crc32Combiner
{
    private const uint GeneratorPolynomial = 0xEDB88320;
    private const uint XToThe0 = 1u << 31;
    private const uint XToThe8 = XToThe0 >> 8;

    public static uint Combine(uint firstCrc, uint secondCrc, long secondLength)
    {
        // This is exponentiation by squaring, with one step for each bit of the length.
        var shiftedCrc = firstCrc;
        var power = XToThe8;
        for (var remainingBits = secondLength; remainingBits > 0; remainingBits >>= 1)
        {
            if ((remainingBits & 1) != 0)
            {
                shiftedCrc = Multiply(shiftedCrc, power);
            }

            power = Multiply(power, power);
        }

        return shiftedCrc ^ secondCrc;
    }

    private static uint Multiply(uint left, uint right)
    {
        var product = 0u;
        for (var coefficient = XToThe0; coefficient != 0; coefficient >>= 1)
        {
            if ((left & coefficient) != 0)
            {
                product ^= right;
            }

            right = MultiplyByX(right);
        }

        return product;
    }

    private static uint MultiplyByX(uint polynomial)
    {
        var overflows = (polynomial & 1) != 0;
        return overflows ? (polynomial >> 1) ^ GeneratorPolynomial : polynomial >> 1;
    }
}
