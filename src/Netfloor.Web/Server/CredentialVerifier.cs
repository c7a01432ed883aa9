using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Web.Server;

/// <summary>Checks an Authorization header against the configured bearer token, password and bcrypt hashes.</summary>
/// <remarks>
/// Bcrypt is slow on purpose. Only one hash is checked at a time, so that password guessing cannot starve the polls,
/// and a password that has been verified once is remembered by its digest and skips the check.
/// </remarks>
internal sealed class CredentialVerifier : IDisposable
{
    private const int MaxRememberedPasswords = 1000;

    private readonly SemaphoreSlim _bcryptLock = new(1);
    private readonly ConcurrentDictionary<string, bool> _verifiedDigests = [];

    public async Task<bool> IsValidAsync(string? header, WebSettings settings, CancellationToken cancellationToken)
    {
        if (!AuthenticationHeaderValue.TryParse(header, out var authorization) || authorization.Parameter is null)
        {
            return false;
        }

        if (authorization.Scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return MatchesDigest(settings.TokenDigest, authorization.Parameter);
        }

        return authorization.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            && await IsValidBasicAsync(authorization.Parameter, settings, cancellationToken);
    }

    public void Dispose() => _bcryptLock.Dispose();

    private static bool MatchesDigest(byte[]? digest, string secret) =>
        digest is not null && CryptographicOperations.FixedTimeEquals(digest, WebSettings.ComputeDigest(secret));

    private async Task<bool> IsValidBasicAsync(string base64, WebSettings settings, CancellationToken cancellationToken)
    {
        if (!Base64.IsValid(base64))
        {
            return false;
        }

        var userAndPassword = Encoding.UTF8.GetString(Convert.FromBase64String(base64));
        if (userAndPassword.Split(':', 2) is not [var user, var password])
        {
            return false;
        }

        // A browser cannot send a bearer token, so the token is also accepted as the password of any user.
        return MatchesDigest(settings.PasswordDigest, userAndPassword)
            || MatchesDigest(settings.TokenDigest, password)
            || await IsValidUserAsync(user, password, settings.Users, cancellationToken);
    }

    private async Task<bool> IsValidUserAsync(
        string user,
        string password,
        IReadOnlyDictionary<string, string> hashesByUser,
        CancellationToken cancellationToken
    )
    {
        // An unknown user is checked against another user's hash, so that the time taken does not reveal who exists.
        var hash = hashesByUser.GetValueOrDefault(user) ?? hashesByUser.Values.FirstOrDefault();
        if (hash is null)
        {
            return false;
        }

        var matchesHash = await MatchesBcryptHashAsync(password, hash, cancellationToken);
        return matchesHash && hashesByUser.ContainsKey(user);
    }

    private async Task<bool> MatchesBcryptHashAsync(string password, string hash, CancellationToken cancellationToken)
    {
        var digest = Convert.ToHexString(WebSettings.ComputeDigest(hash + password));
        if (_verifiedDigests.ContainsKey(digest))
        {
            return true;
        }

        await _bcryptLock.WaitAsync(cancellationToken);
        try
        {
            var isMatch = await Task.Run(() => BCrypt.Net.BCrypt.Verify(password, hash), CancellationToken.None);
            if (isMatch && _verifiedDigests.Count < MaxRememberedPasswords)
            {
                _verifiedDigests.TryAdd(digest, value: true);
            }

            return isMatch;
        }
        finally
        {
            _bcryptLock.Release();
        }
    }
}
