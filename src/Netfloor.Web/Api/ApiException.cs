namespace Netfloor.Web.Api;

/// <summary>An error that the client gets as problem details (RFC 9457), with the given HTTP status code.</summary>
internal sealed class ApiException(int status, string detail) : Exception(detail)
{
    public int Status => status;
}
